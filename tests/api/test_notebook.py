"""The cell magic `%%patlang`, in a real IPython."""

import pytest
from IPython.core.error import UsageError
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

import patlang


@pytest.fixture
def shell(tmp_path):
    config = Config({"HistoryManager": {"enabled": False}})
    shell = InteractiveShell(
        config=config, ipython_dir=str(tmp_path), user_module=type(pytest)("m")
    )
    shell.run_line_magic("load_ext", "patlang")
    return shell


def verdicts(shell, cell):
    return [verdict.verdict for verdict in shell.run_cell_magic("patlang", "", cell)]


def test_definitions_last_and_a_cell_can_be_run_again(shell):
    assert shell.run_cell_magic("patlang", "", "let a = UU\nfamily low = dyck avoiding UUU") is None
    assert verdicts(shell, "let b = a\nb = DD on low") == ["proved"]
    assert verdicts(shell, "let a = UD\nb = DD on low") == ["refuted"]
    definitions = shell.user_ns["patlang_definitions"]
    assert patlang.compile("b", definitions=definitions)("UDUD") == 2


def test_a_map_is_replaced_too(shell):
    rules = "map m: dyck -> dyck\n    empty -> empty\n    U a D b -> U m({}) D m({})\n"
    assert verdicts(shell, rules.format("a", "b") + "m(DU) = UU") == ["refuted"]
    assert verdicts(shell, rules.format("b", "a") + "m(DU) = UU") == ["proved"]
    assert verdicts(shell, "involution m on dyck") == ["proved"]


def test_a_faulty_cell_is_explained_and_defines_nothing(shell):
    shell.run_cell_magic("patlang", "", "let a = UU")
    with pytest.raises(UsageError, match="no family named dick"):
        shell.run_cell_magic("patlang", "", "let a = UD\na = DD on dick")
    assert verdicts(shell, "a = DD on dyck") == ["proved"]
