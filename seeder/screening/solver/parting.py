"""Where a fault's term parts from the original's, and the condition under which the two then differ."""

from collections.abc import Sequence

from seeder.screening.solver.logic import terms
from seeder.screening.solver.logic.term import Term
from seeder.screening.solver.logic.terms import FALSE, TRUE

#: Beyond so many pairs, or so deep, two terms are only compared as wholes.
_MOST_PAIRS, _DEEPEST = 4000, 150


def operand_pairs(right: Term, wrong: Term) -> list[tuple[Term, Term]]:
    """The operands that stand in the same place. There are none unless both terms apply the same function."""
    if not right.operands or _function(right) != _function(wrong):
        return []
    ours, theirs = right.operands, wrong.operands
    if right.operator in terms.COMMUTING and _likeness(ours, theirs[::-1]) > _likeness(ours, theirs):
        theirs = theirs[::-1]
    return list(zip(ours, theirs, strict=True))


def _function(term: Term) -> tuple[object, ...]:
    return term.operator, term.width, term.detail, *(each.width for each in term.operands)


def _likeness(ours: Sequence[Term], theirs: Sequence[Term]) -> int:
    return sum(2 * (a is b) + (a.operator == b.operator) for a, b in zip(ours, theirs, strict=True))


class Differences:
    """Says that two terms differ, and adds what follows from it: that some of their operands differ too.

    The solver can then trace a difference back to the fault, and need not compare the two circuits bit by bit.
    """

    def __init__(self, is_sliced: bool = False) -> None:
        """With `is_sliced` it says only what follows. That is less exact, and leaves out most of a large scan."""
        self._is_sliced = is_sliced
        self._done: dict[tuple[Term, Term], Term] = {}

    def __call__(self, right: Term, wrong: Term, depth: int = 0) -> Term:
        if right is wrong:
            return FALSE
        if (right, wrong) not in self._done:
            differs = terms.differs(right, wrong)
            pairs = operand_pairs(right, wrong) if depth < _DEEPEST and len(self._done) < _MOST_PAIRS else []
            if pairs and self._is_sliced and right.operator == "ite" and right.operands[1:] == wrong.operands[:0:-1]:
                differs = terms.equal(*pairs[0])  # a choice on a negated test has its values the other way round
            elif pairs and differs is not FALSE:
                causes = [self(a, b, depth + 1) for a, b in pairs]
                if right.operator == "ite":
                    causes = [causes[0], terms.choice(right.operands[0], causes[1], causes[2])]
                differs = terms.both(TRUE if self._is_sliced else differs, terms.any_of(causes))
            self._done[right, wrong] = differs
        return self._done[right, wrong]
