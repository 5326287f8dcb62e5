"""The proof of a bijection, in words: the sets, the statements, the inverses and the induction.

The sets have capital letters. The inverse of the map of statement (2) is called psi2.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import count

from patlang.methods.claim import Correspondence
from patlang.methods.written_proofs.bijection_induction import (
    SAME_SIZE,
    BijectionInduction,
    ByMirrorImage,
    Case,
    SizeChange,
    Statement,
    has_steps,
)
from patlang.methods.written_proofs.expressions import Multiple, SumOfMultiples
from patlang.methods.written_proofs.mirror_image import mirror_in_words
from patlang.methods.written_proofs.path_sets import Form, sample_of
from patlang.methods.written_proofs.replacements import ByDisjointWords, ByPrefixCodes
from patlang.objects.families.family import Family
from patlang.objects.maps.replace_map import Replacement
from patlang.output.family_words import family_in_words, size_in_words
from patlang.output.prose import (
    InlineFormula,
    Paragraph,
    Prose,
    display,
    english_list,
    formula,
    join,
    paragraph,
    prose,
    sign,
)
from patlang.output.typeset_claims import latex_claim

_SET_LETTERS = "ABCEGHJKMNPQRSTVWYZ"
_INVERSE_LETTERS = ("psi", "chi", "theta", "omega")


def bijection_paragraphs(proof: BijectionInduction, claim: Correspondence) -> list[Paragraph]:
    """The whole proof."""
    return _Writer(proof, claim).paragraphs()


class _Writer:
    """The names that one proof gives to its sets and inverses, and the text that uses them."""

    def __init__(self, proof: BijectionInduction, claim: Correspondence) -> None:
        self._proof = proof
        self._claim = claim
        self._statements = proof.statements
        sets = [proof.source, proof.target, proof.image]
        for statement in proof.statements:
            sets += [statement.source, statement.target]
            for case in statement.cases:
                sets += [*case.left.sets.values(), *case.right.sets.values()]
        # Families that differ only in their names are one set.
        self._sets = list({_definition(family): family for family in sets}.values())
        self._letters = dict(zip(map(_definition, self._sets), _set_letters(sets), strict=False))
        names = [map_.name for map_ in claim.maps]
        names += [statement.map.name for statement in proof.statements]
        free = (x for x in _INVERSE_LETTERS if not any(name.startswith(x) for name in names))
        self._inverse_letter = next(free, "Psi")

    def paragraphs(self) -> list[Paragraph]:
        paragraphs = [*self._definitions(), *self._plan()]
        for statement in self._statements:
            paragraphs += self._argument(statement)
        if any(statement.cases for statement in self._statements):
            paragraphs += self._induction()
        return [*paragraphs, self._conclusion()]

    # Names

    def _set(self, family: Family) -> Prose:
        letter = self._letters[_definition(family)]
        return formula(letter, rf"\mathcal{{{letter[0]}}}_{{{letter[1:]}}}")

    def _number(self, statement: Statement) -> str:
        return f"({self._statements.index(statement) + 1})"

    def _inverse(self, statement: Statement) -> InlineFormula:
        letter = self._inverse_letter
        if len(self._statements) == 1:
            return InlineFormula(letter, f"\\{letter}")
        number = self._statements.index(statement) + 1
        return InlineFormula(f"{letter}{number}", f"\\{letter}_{{{number}}}")

    # The statements

    def _definitions(self) -> list[Paragraph]:
        paragraphs = [paragraph("Let")]
        for family in self._sets:
            stop = "." if family is self._sets[-1] else ","
            words = family_in_words(family)
            paragraphs.append(display(self._set(family), " be the set of ", words, stop))
        sets_by_size: dict[Prose, list[Prose]] = {}
        for family in self._sets:
            size = size_in_words(sample_of(family).lattice)
            sets_by_size.setdefault(size, []).append(self._set(family))
        sizes = list(sets_by_size)
        if len(sizes) > 1:
            sizes = [prose(size, " in ", english_list(sets_by_size[size])) for size in sizes]
        return [*paragraphs, paragraph("The size of a path is ", join(", and ", sizes), ".")]

    def _plan(self) -> list[Paragraph]:
        paragraphs = [paragraph("We show that")]
        for statement in self._statements:
            stop = "." if statement is self._statements[-1] else ";"
            paragraphs.append(
                display(
                    prose(self._number(statement), " ", formula(statement.map.name)),
                    self._is_bijection(statement.source, statement.target, statement.size_change),
                    stop,
                )
            )
        return paragraphs

    def _is_bijection(self, source: Family, target: Family, change: SizeChange) -> Prose:
        sets = prose(self._set(source), " onto ", self._set(target))
        return prose(" is a bijection from ", sets, " that ", _size_change_in_words(change))

    def _argument(self, statement: Statement) -> list[Paragraph]:
        lead = f"For {self._number(statement)}: "
        match statement.argument:
            case ByMirrorImage():
                return [paragraph(lead, self._by_mirror_image(statement))]
            case ByPrefixCodes(replacements):
                return [paragraph(lead, self._by_prefix_codes(statement, replacements))]
            case ByDisjointWords(replacements):
                return [paragraph(lead, self._by_disjoint_words(statement, replacements))]
        return self._rules(statement, lead)

    def _by_mirror_image(self, statement: Statement) -> Prose:
        return prose(
            prose(formula(statement.map.name), " takes a path to its mirror image. "),
            mirror_in_words(sample_of(statement.source).lattice),
            " To take it twice gives the path back, and a path is in ",
            prose(self._set(statement.source), " just if its mirror image is in "),
            prose(self._set(statement.target), "."),
        )

    def _by_prefix_codes(self, statement: Statement, replacements: Sequence[Replacement]) -> Prose:
        olds, news = _old_and_new_words(replacements)
        source, target = self._set(statement.source), self._set(statement.target)
        return prose(
            prose("each path of ", source, " is a sequence of the words ", english_list(olds)),
            ", in just one way, as none of them begins another. The map ",
            prose(formula(statement.map.name), " replaces ", _replacing(olds, news)),
            prose(", which gives a path of ", target, ". Likewise each path of ", target),
            prose(" is in just one way a sequence of the words ", english_list(news)),
            prose(", and to replace them back gives a path of ", source, ". That is the inverse."),
        )

    def _by_disjoint_words(
        self, statement: Statement, replacements: Sequence[Replacement]
    ) -> Prose:
        olds, news = _old_and_new_words(replacements)
        source, target = self._set(statement.source), self._set(statement.target)
        sentences = [
            prose("no two occurrences of ", english_list(olds, "or"), " overlap in a path of "),
            prose(source, ". The map ", formula(statement.map.name), " replaces "),
            prose(_replacing(olds, news), " wherever it can, which gives a path of ", target),
            prose(". There no two occurrences of ", english_list(news, "or"), " overlap, "),
            prose("and to replace them back gives a path of ", source, ". "),
        ]
        for family, words, others in ((source, news, olds), (target, olds, news)):
            if absent := [word for word in words if word not in others]:
                sentences.append(prose("No path of ", family, " contains "))
                sentences.append(prose(english_list(absent, "or"), ". "))
        return prose(
            *sentences,
            "So in either direction, the occurrences in an image are just the words that were "
            "put in, and each replacement undoes the other.",
        )

    def _rules(self, statement: Statement, lead: str) -> list[Paragraph]:
        """The rules of the map on its set, and those of the inverse."""
        name = _symbol(statement.map.name)
        inverse = self._inverse(statement)
        source, target = self._set(statement.source), self._set(statement.target)
        forwards = []
        backwards = []
        for case in statement.cases:
            maps = {variable: _symbol(used.map.name) for variable, used in case.uses.items()}
            inverses = {variable: self._inverse(used) for variable, used in case.uses.items()}
            forwards.append(self._rule(name, case.left, case.right, maps))
            backwards.append(self._rule(inverse, case.right, case.left, inverses))
        return [
            paragraph(lead, "on ", source, ", the rules of ", prose(name), " are"),
            *_listed(forwards),
            paragraph("Read them backwards, to define ", prose(inverse), " on ", target, ":"),
            *_listed(backwards),
        ]

    def _rule(
        self, name: InlineFormula, given: Form, image: Form, calls: dict[str, InlineFormula]
    ) -> Prose:
        """One rule, as "phi(U a D b) = U phi(b) D a, for a in A and b in B"."""
        argument = _concatenation([_symbol(symbol) for symbol in given.symbols])
        parts = [
            _call(calls[symbol], _symbol(symbol)) if symbol in calls else _symbol(symbol)
            for symbol in image.symbols
        ]
        equation = prose(_call(name, argument), sign("="), _concatenation(parts))
        ranges = [
            prose(formula(symbol), " in ", self._set(given.sets[symbol]))
            for symbol in given.symbols
            if symbol in given.sets
        ]
        return prose(equation, ", for ", english_list(ranges)) if ranges else equation

    def _induction(self) -> list[Paragraph]:
        by_rules = [statement for statement in self._statements if statement.cases]
        cases = [case for statement in by_rules for case in statement.cases]
        forms = (
            "In each list of rules, the arguments on the left are exactly the paths of the set on "
            "which the map is given, and each path arises in just one way. "
        )
        numbers = english_list([self._number(statement) for statement in by_rules])
        together = " together" if len(by_rules) > 1 else ""
        return [
            paragraph(forms, *self._copied_sets(cases)),
            paragraph(
                prose("We prove ", numbers, together, " by induction on the length of a path. "),
                _on_shorter_parts(cases),
                "Take a path in the form of one rule. By induction, the image of each part lies in "
                "the set that the backward rule asks for, and the inverse takes it back to the "
                "part. So the image of the path has the form of that backward rule, which gives "
                "the path back. The same argument, starting from a backward rule, shows that the "
                "map undoes its inverse too. The sizes follow by adding those of the steps and "
                "the parts in each rule.",
            ),
        ]

    def _copied_sets(self, cases: Sequence[Case]) -> Iterator[Prose]:
        """A sentence for each set whose paths are copied into another kind of path."""
        pairs = dict.fromkeys(
            (self._set(values), self._set(case.right.sets[name]))
            for case in cases
            for name, values in case.left.sets.items()
            if name not in case.uses
        )
        for original, copy in pairs:
            if original != copy:
                yield prose("The sets ", original, " and ", copy, " have the same paths. ")

    def _conclusion(self) -> Paragraph:
        proof = self._proof
        first, *later = proof.links
        within = Prose()
        if _definition(proof.image) != _definition(proof.target):
            within = prose(" Each path of ", self._set(proof.image), " is in ")
            within = prose(within, self._set(proof.target), ".")
        if not later and not first.is_backwards and self._claim.maps == (first.statement.map,):
            return paragraph(f"The claim follows from {self._number(first.statement)}.", within)
        links = [
            prose(
                "the inverse of " if is_backwards else "",
                prose(formula(statement.map.name), f" as in {self._number(statement)}"),
            )
            for statement, is_backwards in proof.links
        ]
        names = [map_.name for map_ in reversed(self._claim.maps)]
        name = formula("(".join(names) + ")" * (len(names) - 1))
        return paragraph(
            prose("By definition, ", name, " applies " if later else " is "),
            prose(join(", then ", links), ". So it"),
            self._is_bijection(proof.source, proof.image, proof.size_change),
            prose(".", within),
        )


def _definition(family: Family) -> object:
    return family.base, frozenset(family.conditions)


def _set_letters(sets: Sequence[Family]) -> Iterator[str]:
    """A, B, C and so on, without the names of steps. After those come S1, S2 and so on."""
    steps = {step.name for family in sets for step in family.steps or ()}
    yield from (letter for letter in _SET_LETTERS if letter not in steps)
    yield from (f"S{number}" for number in count(1))


def _symbol(name: str) -> InlineFormula:
    return InlineFormula(name, latex_claim(name))


def _concatenation(parts: Sequence[InlineFormula]) -> InlineFormula:
    if not parts:
        return InlineFormula("empty", r"\mathrm{empty}")
    return InlineFormula(
        " ".join(part.text for part in parts), r"\,".join(part.latex for part in parts)
    )


def _call(name: InlineFormula, argument: InlineFormula) -> InlineFormula:
    return InlineFormula(f"{name.text}({argument.text})", f"{name.latex}({argument.latex})")


def _listed(lines: Sequence[Prose]) -> list[Paragraph]:
    *earlier, last = lines
    return [*(display(line, ";") for line in earlier), display(last, ".")]


def _old_and_new_words(replacements: Sequence[Replacement]) -> tuple[list[Prose], list[Prose]]:
    return [formula(old) for old, _ in replacements], [formula(new) for _, new in replacements]


def _replacing(olds: Sequence[Prose], news: Sequence[Prose]) -> Prose:
    return english_list([prose(old, " by ", new) for old, new in zip(olds, news, strict=True)])


def _on_shorter_parts(cases: Sequence[Case]) -> str:
    """What the induction needs where a rule has no step of its own."""
    if all(has_steps(case.left) and has_steps(case.right) for case in cases if case.uses):
        return ""
    return (
        "Where an argument has no step of its own, a part may be as long as the path. Then take "
        "the statement about that part first; this never leads round in a circle. "
    )


def _size_change_in_words(change: SizeChange) -> Prose:
    slope, shift = change
    if change == SAME_SIZE:
        return prose("keeps the size")
    if slope == 1:
        return prose(f"{'raises' if shift > 0 else 'lowers'} the size by {abs(shift)}")
    terms = Multiple(slope, formula("m")), Multiple(Fraction(shift), Prose())
    return prose("takes each size ", formula("m"), " to ", SumOfMultiples(terms).to_prose())
