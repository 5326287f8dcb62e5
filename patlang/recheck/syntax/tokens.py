"""The tokens of a line, and the two things that are done with every tree: parsing and walking."""

import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import fields, is_dataclass
from typing import NamedTuple, TypeVar
from unicodedata import is_normalized

from ..rejection import RejectedError, require, spend

Node = TypeVar("Node")

_TOKEN = re.compile(
    r"""(?P<space>\ ?)
        (?: (?P<name>   [^\W\d]\w* )
          | (?P<digits> [0-9]+ )
          | (?P<symbol> -> | [<>!]= | \(\?<?[=!] | [-+*/^=<>()\[\]{}|?.,;:@$~] ) )""",
    re.VERBOSE,
)
_MOST_DIGITS = 4_000


class Token(NamedTuple):
    # "name", "digits" or "symbol"; and "end" after the last token.
    kind: str
    text: str
    # Whether a space stands before it. That tells the sum `U + D` from the run in `U+D`.
    spaced: bool
    position: int


def tokenise(line: str) -> list[Token]:
    spend(len(line))
    tokens = []
    position = 0
    while position < len(line):
        match = _TOKEN.match(line, position)
        if match is None or not _is_plain(match):
            raise RejectedError(f"it has a character that is not known, at: {line[position:]}")
        kind = str(match.lastgroup)
        tokens.append(Token(kind, match[kind], bool(match["space"]), match.start(kind)))
        position = match.end()
    return [*tokens, Token("end", "", spaced=True, position=len(line))]


def _is_plain(match: re.Match[str]) -> bool:
    """Whether a token has no character such as the ² of U², which is a power to a reader."""
    name = match["name"]
    if name is None:
        return len(match[0]) <= _MOST_DIGITS
    return name.isidentifier() and is_normalized("NFKC", name)


class Names(NamedTuple):
    """The names that a proof defines. They decide whether AB is a name or two steps."""

    statistics: Collection[str] = ()
    maps: Collection[str] = ()


class Tokens:
    """A line that is being read."""

    def __init__(self, line: str, names: Names) -> None:
        self.names = names
        self._line = line
        # The next token is the last of these.
        self._stack = tokenise(line)[::-1]

    def peek(self, ahead: int = 0) -> Token:
        return self._stack[max(0, len(self._stack) - 1 - ahead)]

    def take(self) -> Token:
        """The next token, which is then passed. The end is never passed."""
        return self._stack.pop() if len(self._stack) > 1 else self._stack[0]

    def accept(self, *texts: str) -> str | None:
        """Takes the next token if it is one of these."""
        return self.take().text if self.peek().text in texts else None

    def accept_attached(self, *texts: str) -> str | None:
        """Takes the next token if it is one of these and no space stands before it."""
        return None if self.peek().spaced else self.accept(*texts)

    def expect(self, *texts: str) -> str:
        """Takes the next token, which must be one of these."""
        if self.peek().text not in texts:
            raise self.error(" or ".join(texts))
        return self.take().text

    def name(self) -> str:
        if self.peek().kind != "name":
            raise self.error("a name")
        return self.take().text

    def first_letter(self) -> str:
        """Takes one letter off the next token, as the m of `U^mD`."""
        token = self.take()
        if len(token.text) > 1:
            self._stack.append(Token("name", token.text[1:], False, token.position + 1))
        return token.text[0]

    def natural(self) -> int:
        if self.peek().kind != "digits":
            raise self.error("a number")
        return int(self.take().text)

    def integer(self) -> int:
        return -self.natural() if self.accept("-") else self.natural()

    def separated(self, parse: Callable[["Tokens"], Node], separator: str) -> tuple[Node, ...]:
        """One or more of something, with this token between them."""
        nodes = [parse(self)]
        while self.accept(separator):
            nodes.append(parse(self))
        return tuple(nodes)

    def error(self, expected: str) -> RejectedError:
        rest = self._line[self.peek().position :]
        return RejectedError(f"{expected} was expected, at: {rest or 'the end'}")


def parse_line(line: str, parse: Callable[[Tokens], Node], names: Names) -> Node:
    """The tree of a line, which must print as that very line."""
    tree = parse(Tokens(line, names))
    require(str(tree) == line, f"only this much is understood, in this spelling: {tree}")
    return tree


def children(node: object) -> list[object]:
    """What a node, or a tuple of nodes, is directly made of."""
    if is_dataclass(node):
        return [getattr(node, field.name) for field in fields(node)]
    return list(node) if isinstance(node, tuple) else []


def walk(node: object) -> Iterator[object]:
    """A node, and all that is inside it."""
    spend(1)
    yield node
    for child in children(node):
        yield from walk(child)


def listed(nodes: Collection[object]) -> str:
    """The spellings of some nodes, with commas between them."""
    return ", ".join(map(str, nodes))
