"""Values as functions of the number of a scan, counted from 0, and the last scan up to which they are right.

A value is a number, a `Trend`, a `Fold` or UNKNOWN. Every operation that makes a decision from a trend moves the
horizon nearer, to the last scan in which the decision is still the same.
"""

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from typing import Any

from plc_sim.ir import nodes as ir, operations
from plc_sim.ir.operations import Number

_RISING = ("trunc", "floor", "ceil", "rint", "round", "neg")
_DEEPEST = 20


class NotIdle(Exception):
    """The coming scans cannot be foretold."""


class _Unknown(Enum):
    UNKNOWN = 0


UNKNOWN = _Unknown.UNKNOWN


@dataclass(frozen=True, slots=True)
class Trend:
    """It only rises, or only falls."""

    at: Callable[[int], Any]
    #: For an integer that changes by the same amount in every scan.
    slope: int | None = None
    depth: int = 0


@dataclass(frozen=True, slots=True)
class Fold:
    """The machine's digest before the scan, times `factor`, plus `term`."""

    factor: int = 1
    term: int = 0

    def after(self, digest: int, scans: int) -> int:
        factor, term = self.factor, self.term
        while scans:
            if scans & 1:
                digest = (digest * factor + term) % 2**64
            factor, term, scans = factor * factor % 2**64, (term * factor + term) % 2**64, scans >> 1
        return digest


Value = Number | Trend | Fold | _Unknown


def line(start: int, slope: int) -> Value:
    return Trend(lambda scan: start + scan * slope, slope) if slope else start


def _line_of(value: Value) -> tuple[int, int] | None:
    if isinstance(value, Trend) and value.slope is not None:
        return value.at(0), value.slope
    return (value, 0) if isinstance(value, int) else None


def _mapped(trend: Trend, function: Callable[[Any], Number]) -> Value:
    """The function must keep or reverse the order of its arguments."""
    at = trend.at
    return Trend(lambda scan: function(at(scan)), None, trend.depth + 1) if trend.depth < _DEEPEST else UNKNOWN


class Horizon:
    def __init__(self, last: int, least: int) -> None:
        """One that comes nearer than `least` is of no use."""
        self.last, self._least = last, least

    def _last_alike(self, sight: Callable[[int], object]) -> int:
        """A sight that has changed never comes back."""
        first = sight(0)
        if sight(self.last) == first:
            return self.last
        return bisect_left(range(self.last), True, key=lambda scan: sight(scan) != first) - 1

    def _keeps(self, sight: Callable[[int], object]) -> bool:
        """Moves the horizon so that the sight stays the same, unless that is too near."""
        if (last := self._last_alike(sight)) >= self._least:
            self.last = last
        return last >= self._least

    def fixed(self, value: Value) -> Number:
        if isinstance(value, int | float):
            return value
        if isinstance(value, Trend) and self._keeps(value.at):
            first: Number = value.at(0)
            return first
        raise NotIdle

    def compare(self, relation: str, left: Value, right: Value) -> Value:
        holds = operations.RELATIONS[relation]
        if isinstance(left, int | float) and isinstance(right, int | float):
            return int(holds(left, right))
        if (ours := _line_of(left)) and (theirs := _line_of(right)):
            left, right = line(ours[0] - theirs[0], ours[1] - theirs[1]), 0
            if isinstance(left, int):
                return int(holds(left, 0))
        if isinstance(left, Trend) and isinstance(right, int | float):
            trend, limit, first = left, right, holds(left.at(0), right)
        elif isinstance(right, Trend) and isinstance(left, int | float):
            trend, limit, first = right, left, holds(left, right.at(0))
        else:
            return UNKNOWN
        # Equality can come and go, so there it is the side of the limit that must stay.
        is_order, is_left = relation not in ("=", "<>"), trend is left

        def sight(scan: int) -> object:
            value = trend.at(scan)
            return (
                (holds(value, limit) if is_left else holds(limit, value))
                if is_order
                else (value < limit, value > limit)
            )

        return int(first) if self._keeps(sight) else UNKNOWN

    def wrapped(self, low: int, high: int, value: Value) -> Value:
        """An exact integer, brought into a range whose length is a power of two."""
        span = high - low + 1
        if isinstance(value, int):
            return (value - low) % span + low
        if not isinstance(value, Trend):
            return UNKNOWN
        if value.slope is not None:
            value = line(value.at(0), (value.slope + span // 2) % span - span // 2)
            if not isinstance(value, Trend):
                return self.wrapped(low, high, value)
        at = value.at
        if not self._keeps(lambda scan: (at(scan) - low) // span):
            return UNKNOWN
        shift = (at(0) - low) // span * span
        if value.slope is not None:
            return line(at(0) - shift, value.slope)
        return _mapped(value, lambda each: each - shift) if shift else value

    def binary(self, scalar: ir.Scalar, operator: str, left: Value, right: Value) -> Value:
        if scalar.is_real:
            return _real(scalar, operator, left, right)
        if isinstance(left, int) and isinstance(right, int):
            return operations.wrap(scalar, operations.INTEGER_OPERATORS[operator](left, right))
        if operator in ("add", "mul", "and") and isinstance(left, int):
            left, right = right, left
        if isinstance(left, Fold) and isinstance(right, int) and scalar is ir.U64 and operator in ("add", "mul"):
            return (
                Fold(left.factor, left.term + right)
                if operator == "add"
                else Fold(left.factor * right, left.term * right)
            )
        return self.wrapped(*scalar.range, self._exact(operator, left, right))

    def _exact(self, operator: str, left: Value, right: Value) -> Value:
        function, ours, theirs = operations.INTEGER_OPERATORS[operator], _line_of(left), _line_of(right)
        if ours and theirs and operator in ("add", "sub"):
            return line(function(ours[0], theirs[0]), function(ours[1], theirs[1]))
        if isinstance(left, int) and isinstance(right, Trend) and operator == "sub":
            return _mapped(right, lambda each: left - each)
        if not (isinstance(left, Trend) and isinstance(right, int)):
            return UNKNOWN
        at = left.at
        if operator == "and":
            return self.wrapped(0, right, left) if right > 0 and right & right + 1 == 0 else UNKNOWN
        if ours and operator in ("mul", "shl"):
            return line(function(ours[0], right), function(ours[1], right))
        if ours and operator in ("div", "mod") and ours[1] % right == 0 and self._keeps(lambda scan: at(scan) < 0):
            return line(function(ours[0], right), function(ours[1], right))
        if operator == "mod":
            if not self._keeps(lambda scan: operations.quotient(at(scan), right)):
                return UNKNOWN
            return self._exact("sub", left, operations.quotient(at(0), right) * right)
        return UNKNOWN if operator in ("or", "xor") else _mapped(left, lambda each: function(each, right))

    def convert(self, target: ir.Scalar, source: ir.Scalar, value: Value) -> Value:
        if isinstance(value, int | float):
            return operations.convert(target, value)
        if not isinstance(value, Trend):
            return UNKNOWN
        if target.is_real or source.is_real:
            return _mapped(value, lambda each: operations.convert(target, each))
        return self.wrapped(*target.range, value)


def _real(scalar: ir.Scalar, operator: str, left: Value, right: Value) -> Value:
    """Rounding keeps the order. With a finite operand that is not zero, no result is a NaN."""

    def result(first: float, second: float) -> Number:
        return operations.convert(scalar, operations.REAL_OPERATORS[operator](first, second))

    def is_plain(value: float) -> bool:
        return math.isfinite(value) and (value != 0 or operator in ("add", "sub"))

    if isinstance(left, int | float) and isinstance(right, int | float):
        return result(left, right)
    if isinstance(left, Trend) and isinstance(right, int | float) and is_plain(right):
        return _mapped(left, lambda each: result(each, right))
    if isinstance(right, Trend) and isinstance(left, int | float) and is_plain(left) and operator != "div":
        return _mapped(right, lambda each: result(left, each))
    return UNKNOWN


def maths(name: str, operands: list[Value]) -> Value:
    if all(isinstance(each, int | float) for each in operands):
        return operations.MATH[name](*operands)
    return (
        _mapped(operands[0], operations.MATH[name]) if name in _RISING and isinstance(operands[0], Trend) else UNKNOWN
    )
