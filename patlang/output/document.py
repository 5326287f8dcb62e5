"""A whole LaTeX document, around anything that patlang prints for a paper."""

from __future__ import annotations

_PACKAGES = ("amsmath", "amssymb", "amsthm", "longtable")


def latex_document(body: str) -> str:
    """An article that pdflatex compiles. It loads TikZ and hyperref only if the body has a use."""
    packages = list(_PACKAGES)
    if r"\begin{tikzpicture}" in body:
        packages.append("tikz")
    lines = [r"\documentclass{article}", rf"\usepackage{{{','.join(packages)}}}"]
    if r"\href" in body:
        lines.append(r"\usepackage[hidelinks]{hyperref}")
    # A table as wide as the line has no room for an indent.
    lines.append(r"\setlength{\parindent}{0pt}\setlength{\parskip}{\smallskipamount}")
    return "\n".join([*lines, r"\begin{document}", "", body, "", r"\end{document}"])
