"""Ranges that the cells of a program never leave, found without the solver."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import replace

from seeder.screening.solver.logic.term import Range, Term, hull, range_of, whole_range
from seeder.screening.solver.symbolic.cells import MemoryCell

#: A range that has grown so often is given up. After so many rounds, all are.
_MOST_GROWTH, _MOST_ROUNDS = 6, 30


def lasting_ranges(
    first: Mapping[MemoryCell, Term],
    step: Mapping[MemoryCell, Term],
    view: Callable[[Mapping[MemoryCell, Range]], Callable[[Term], Term]],
) -> dict[MemoryCell, Range]:
    """They hold after the first scan, which leaves `first`, and no `step` from within them leads out of them.

    `view` gives the function that puts ranges into the terms of `step`.
    """
    ranges = {cell: range_of(value, cell.is_real) for cell, value in first.items()}
    growth: Counter[MemoryCell] = Counter()
    for _ in range(_MOST_ROUNDS):
        within, is_stable = view(dict(ranges)), True
        for cell, old in ranges.items():
            new = hull(old, range_of(within(step[cell]), cell.is_real))
            if new != old:
                growth[cell] += 1
                is_stable = False
                too_often = growth[cell] > _MOST_GROWTH
                ranges[cell] = whole_range(cell.width) if too_often else _widened(old, new, step[cell])
        if is_stable:
            return ranges
    return {cell: whole_range(cell.width) for cell in ranges}


def _widened(old: Range, new: Range, step: Term) -> Range:
    """A state takes all constants that are assigned to it at once, and a number goes as far as its terms allow."""
    if new.options:
        for value in arms_of(step):
            new = hull(new, range_of(value, new.grid is not None)) if value.is_constant else new
        return new
    ends = [end for value in arms_of(step) for end in (value.low, value.high)]
    low = new.low if new.low == old.low else max((end for end in (0, *ends) if end <= new.low), default=new.low)
    high = new.high if new.high == old.high else min((end for end in ends if end >= new.high), default=new.high)
    return replace(new, low=low, high=high)


def arms_of(root: Term) -> list[Term]:
    """The values among which a term chooses."""
    seen, pending = {root: None}, [root]
    while pending:
        term = pending.pop()
        inner = [each for each in term.operands[1:] if each not in seen] if term.operator == "ite" else []
        seen |= dict.fromkeys(inner)
        pending += inner
    return [term for term in seen if term.operator != "ite"]
