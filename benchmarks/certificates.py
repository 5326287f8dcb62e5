"""Confirming a certificate. That of the paper may not take more than ten seconds."""

from benchmarks.cases import Case
from benchmarks.measure import python_process


def confirm_paper(folder):
    """Run the checker on the certificate of the whole paper, which is written beforehand."""
    import patlang

    file = folder / "paper_certificate.json"
    patlang.verify(certificate=file)
    return python_process("-m", "patlang.recheck", file, says=b"proofs hold")


CASES = [Case("confirming the paper's certificate", confirm_paper, seconds=10)]
