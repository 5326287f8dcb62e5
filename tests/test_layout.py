"""Imports run one way: down the stages of docs/internals/architecture.md, and never in a circle."""

import ast
import re
from graphlib import TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).parent.parent
TABLE = re.findall(
    r"(?m)^\| `(\w+)` \|", (ROOT / "docs/internals/architecture.md").read_text("utf-8")
)
STAGES = {name: i for i, name in enumerate(TABLE)}
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts): path
    for path in (ROOT / "patlang").rglob("*.py")
    if not path.name.startswith("__")
}


def imports(module):
    """The modules that a module imports, in functions too, unless for the type checker alone."""
    pending = [ast.parse(MODULES[module].read_text("utf-8"))]
    for node in pending:
        if isinstance(node, ast.ImportFrom):
            names = {node.module, *(f"{node.module}.{alias.name}" for alias in node.names)}
            yield from names & MODULES.keys()
        elif isinstance(node, ast.Import):
            yield from {alias.name for alias in node.names} & MODULES.keys()
        elif not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
            pending += ast.iter_child_nodes(node)


def test_no_stage_imports_a_later_one():
    stage = {module: STAGES[module.split(".")[1]] for module in MODULES}
    assert [(a, b) for a in MODULES for b in imports(a) if stage[b] > stage[a]] == []


def test_no_modules_import_each_other_in_a_circle():
    order = TopologicalSorter({module: set(imports(module)) for module in MODULES}).static_order()
    assert set(order) == set(MODULES)


def test_no_method_is_imported_by_a_string():
    """Such an import would be hidden from the tests above, and from the type checker."""
    for path in (ROOT / "patlang/methods").rglob("*.py"):
        assert not re.search(r"import_module|__import__", path.read_text("utf-8")), path


def test_each_folder_says_what_its_modules_are_for():
    unnamed = []
    for path in MODULES.values():
        folder_map = ast.get_docstring(ast.parse(path.with_name("__init__.py").read_text("utf-8")))
        if not re.search(rf"\b{path.stem}\b", folder_map):
            unnamed.append(str(path.relative_to(ROOT)))
    assert unnamed == []
