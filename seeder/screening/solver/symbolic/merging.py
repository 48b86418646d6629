"""Finding that a fault's term equals the original's in the same place, so that all that is built on it is shared."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from seeder.screening.solver.logic import smt, terms
from seeder.screening.solver.logic.term import Term
from seeder.screening.solver.logic.walks import Substitution
from seeder.screening.solver.parting import operand_pairs
from seeder.screening.solver.symbolic.model import Scan, ScanModel

_MOST_TRIES, _STEPS = 10, 400_000


def merged_scan(model: ScanModel, faulty: Scan) -> Scan:
    merged = _merging([(model.after(model.original, cell), value) for cell, value in faulty.written.items()])
    written = {cell: merged(value) for cell, value in faulty.written.items()}
    return replace(faulty, written=written, stopped=merged(faulty.stopped))


def _merging(pairs: Sequence[tuple[Term, Term]]) -> Substitution:
    """Each pair is the original's term and the fault's. The result puts equal ones of the first into the second.

    That is worth a question only below costly arithmetic, which the solver cannot see through.
    """
    equal: dict[Term, Term] = {}
    tried: set[tuple[Term, Term]] = set()
    merged = Substitution(lambda unknown: unknown)

    def next_pair() -> tuple[Term, Term] | None:
        seen: set[tuple[Term, Term, bool]] = set()
        found = (each for right, wrong in pairs for each in _likely(right, merged(wrong), False, seen))
        return next((each for each in found if each not in tried), None)

    if pair := next_pair():
        with suppress(smt.OutOfSteps), smt.Session(smt.Budget(_STEPS)) as session:
            while pair and len(tried) < _MOST_TRIES:
                tried.add(pair)
                if session.example([], [terms.differs(*pair)]) is None:
                    equal |= {old: pair[0] for old, new in merged.done.items() if new is pair[1]}
                    merged = Substitution(lambda unknown: unknown, equal)
                pair = next_pair()
    return merged


def _likely(right: Term, wrong: Term, matters: bool, seen: set[tuple[Term, Term, bool]]) -> Iterator[tuple[Term, Term]]:
    """The pairs in which the two part, from the inside out."""
    if right is wrong or right.width != wrong.width or (right, wrong, matters) in seen:
        return
    seen.add((right, wrong, matters))
    inner = [(a, b) for a, b in operand_pairs(right, wrong) if a is not b]
    for a, b in inner:
        yield from _likely(a, b, matters or smt.is_costly(right), seen)
    if matters and len(inner) != 1 and right.operands and wrong.operands and not smt.is_costly(right):
        yield right, wrong
