"""A term: a value that depends on unknowns, with the bounds that are known of it.

A term is a pattern of bits, and a condition has the width 1.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, reduce
from typing import Any
from zlib import crc32

from seeder.screening.solver.logic import grids
from seeder.screening.solver.logic.arithmetic import meaning, real_of, signed
from seeder.screening.solver.logic.grids import Grid

_MOST_OPTIONS = 40


@dataclass(frozen=True)
class Range:
    """What an unknown can be. `low` and `high` read its bits as a signed number, and `grid` reads them as a real."""

    low: int
    high: int
    options: frozenset[int] | None = None
    grid: Grid | None = None


class Term:
    """`detail` is a constant's bits, an unknown's name and range, or a parameter of the operator."""

    __slots__ = ("__weakref__", "detail", "grid", "high", "low", "operands", "operator", "options", "order", "width")

    def __init__(self, operator: str, width: int, operands: tuple[Term, ...], detail: Any) -> None:
        self.operator, self.width, self.operands, self.detail = operator, width, operands, detail
        label = detail[0] if operator == "unknown" else detail
        #: Sorts operands. It depends on the term alone, so a query does not depend on the ones before it.
        self.order: int = hash((_number(operator), width, _number(label), *[each.order for each in operands]))
        self.low, self.high = _bounds(self)
        self.options: frozenset[int] | None = _options(self)
        self.grid: Grid | None = _grid(self)

    @property
    def is_constant(self) -> bool:
        return self.operator == "constant"

    @property
    def name(self) -> str:
        return str(self.detail[0])


def _number(label: object) -> int:
    """Python's hash of a text changes from run to run."""
    return label if isinstance(label, int) else crc32(str(label).encode())


@cache
def whole_range(width: int) -> Range:
    return Range(0, 1) if width == 1 else Range(-(1 << width - 1), (1 << width - 1) - 1)


def _bounds(term: Term) -> tuple[int, int]:
    operator, whole = term.operator, whole_range(term.width)
    if operator == "constant":
        return signed(term.detail, term.width), signed(term.detail, term.width)
    if operator == "unknown":
        return term.detail[1].low, term.detail[1].high
    low, high = whole.low, whole.high
    if term.width == 1:
        return low, high
    a, b = term.operands[0], term.operands[-1]
    if operator == "ite":
        low, high = _choice_bounds(*term.operands)
    elif operator == "add":
        low, high = a.low + b.low, min([a.high + b.high, *_capacities(a, b), *_capacities(b, a)])
    elif operator == "sub":
        low, high = max(0, a.low - b.high) if a in _minimum_of(b) else a.low - b.high, a.high - b.low
    elif operator == "mul":
        corners = [x * y for x in (a.low, a.high) for y in (b.low, b.high)]
        low, high = min(corners), max(corners)
    elif operator == "sext" or (operator == "extract" and term.detail == 0):
        low, high = a.low, a.high
    elif operator == "zext":
        low, high = (a.low, a.high) if a.low >= 0 else (0, (1 << a.width) - 1)
    elif operator == "inside":
        low, high = term.detail[0], max(term.detail[0], min(a.high, term.detail[1]))
    elif operator == "and" and max(a.low, b.low) >= 0:
        low, high = 0, min(each.high for each in (a, b) if each.low >= 0)
    elif operator in ("or", "xor") and min(a.low, b.low) >= 0:
        low, high = 0, (1 << max(a.high, b.high).bit_length()) - 1
    elif operator in ("srem", "urem") and b.low > 0:
        low, high = 0 if a.low >= 0 or operator == "urem" else 1 - b.high, b.high - 1
    elif b.low > 0 and (operator == "sdiv" or (operator == "udiv" and a.low >= 0)):
        low, high = min(0, a.low // b.low), max(0, a.high // b.low)
    elif b.low > 1 and operator == "udiv":
        low, high = 0, ((1 << term.width) - 1) // b.low
    elif operator in ("lshr", "ashr") and a.low >= 0:
        low, high = 0, a.high
    return (low, high) if whole.low <= low and high <= whole.high else (whole.low, whole.high)


def _minimum_of(term: Term) -> tuple[Term, ...]:
    """The two terms of which it is the smaller, if it is such a choice."""
    if term.operator != "ite" or term.operands[0].operator != "slt":
        return ()
    (small, large), (a, b) = term.operands[0].operands, term.operands[1:]
    is_next = b.is_constant and large.is_constant and b.low == large.low - 1
    return (a, b) if a is small and (b is large or is_next) else ()


def _capacities(used: Term, more: Term) -> list[int]:
    """Upper bounds of their sum, where `more` is cut to the room that is left, as when strings are joined."""
    rooms = (each.operands for each in _minimum_of(more) if each.operator == "sub")
    return [whole.high for whole, taken in rooms if taken is used and min(whole.low, used.low) >= 0]


def _choice_bounds(test: Term, a: Term, b: Term) -> tuple[int, int]:
    """The test may bound the value that it chooses, as in MIN and MAX."""
    lows, highs = [a.low, b.low], [a.high, b.high]
    if test.operator == "slt":
        small, large = test.operands
        # A comparison with a constant is made before the value is widened.
        a, b = (each.operands[0] if each.operator == "sext" and small.width < each.width else each for each in (a, b))
        lows = [max(a.low, small.low + 1) if a is large else a.low, max(b.low, large.low) if b is small else b.low]
        highs = [
            min(a.high, large.high - 1) if a is small else a.high,
            min(b.high, small.high) if b is large else b.high,
        ]
    return min(lows), max(highs)


def _options(term: Term) -> frozenset[int] | None:
    if term.operator == "constant":
        return frozenset((term.detail,))
    if term.operator == "unknown":
        known: Range = term.detail[1]
        return known.options
    if term.operator == "ite":
        return _either(term.operands[1].options, term.operands[2].options)
    first = term.operands[0]
    if term.operator in ("zext", "sext", "extract") and first.options:
        return frozenset(map(meaning(term.operator, term.width, first.width, term.detail), first.options))
    return None


def _either(first: frozenset[int] | None, second: frozenset[int] | None) -> frozenset[int] | None:
    if first is None or second is None:
        return None
    both = first if second <= first else second if first <= second else first | second
    return both if len(both) <= _MOST_OPTIONS else None


def _grid(term: Term) -> Grid | None:
    operator, operands = term.operator, term.operands
    if operator == "unknown":
        known: Range = term.detail[1]
        return known.grid
    if operator == "ite" and (operands[1].grid or operands[2].grid):
        return grids.joined(grid_of(operands[1]), grid_of(operands[2]))
    if operator in ("s2f", "u2f"):
        (a,) = operands
        ends = (a.low, a.high) if operator == "s2f" or a.low >= 0 else (0, (1 << a.width) - 1)
        exact = grids.integers(*ends)
        return exact if exact.size <= 2**24 else grids.rounded(exact, term.width)
    if operator == "f2f":
        return grids.rounded(grid_of(operands[0]), term.width)
    if operator in ("fadd", "fsub", "fmul", "fdiv"):
        left, right = map(grid_of, operands)
        return left and right and grids.rounded(grids.combined(operator, left, right), term.width)
    return None


def grid_of(term: Term) -> Grid | None:
    """For a term that is read as a real."""
    if term.grid or not term.options:
        return term.grid
    return reduce(grids.joined, (grids.point(real_of(bits, term.width)) for bits in term.options))


def range_of(term: Term, is_real: bool = False) -> Range:
    return Range(term.low, term.high, term.options, grid_of(term) if is_real else None)


def hull(a: Range, b: Range) -> Range:
    return Range(min(a.low, b.low), max(a.high, b.high), _either(a.options, b.options), grids.joined(a.grid, b.grid))
