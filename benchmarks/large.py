"""Large requests to `check`, `gf` and `table`. Each must be answered or refused within seconds."""

from benchmarks.cases import command_case

_SECONDS = 5


def _answered(text, says):
    """A case of a command that must give an answer, with `says` in its output."""
    return command_case(f"answered: {text}", text, _SECONDS, statuses=(0, 1), says=says)


def _refused(text):
    """A case of a command that must be refused."""
    return command_case(f"refused: {text}", text, _SECONDS, statuses=(2,))


CASES = [
    _answered("check 'U = D on dyck where UD = 40, UUU = 20'", b"proved"),
    _answered("gf UUDUDD --on 'dyck where height <= 40'", b"series"),
    _answered("gf --on 'dyck where height <= 500'", b"asymptotics"),
    _answered("gf DV --on 'paths(U=2, D=-2, V=1, end=1) avoiding VU'", b"proved"),
    _answered("table area --on lukasiewicz -n 150", b"distribution"),
    _answered("table 'D{m}U{m}' --on dyck -n 16", b"distribution"),
    _refused("table height --on dyck -n 1000"),
    _refused("table area --on lukasiewicz -n 400"),
]
