"""Making terms, each in its simplest form. Equal terms are one object, so most proofs end in a test with `is`."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import reduce
from typing import Any
from weakref import WeakValueDictionary

from seeder.screening.solver.logic.arithmetic import meaning
from seeder.screening.solver.logic.term import Range, Term, grid_of, whole_range

COMMUTING = frozenset(("and", "or", "xor", "add", "mul", "eq", "feq", "fadd", "fmul"))
_TERMS: WeakValueDictionary[tuple[str, int, tuple[Term, ...], Any], Term] = WeakValueDictionary()


def _term(operator: str, width: int, operands: tuple[Term, ...], detail: Any = None) -> Term:
    key = operator, width, operands, detail
    term = _TERMS.get(key)
    if term is None:
        term = Term(*key)
        if term.low == term.high and operator != "constant":
            return constant(term.low, width)
        _TERMS[key] = term
    return term


def constant(value: int, width: int) -> Term:
    return _term("constant", width, (), value & (1 << width) - 1)


def unknown(name: str, width: int, within: Range | None = None) -> Term:
    return _term("unknown", width, (), (name, within or whole_range(width)))


TRUE, FALSE = constant(1, 1), constant(0, 1)


def make(operator: str, width: int, *operands: Term, detail: Any = None) -> Term:
    for each in operands:
        if each.operator != "constant":
            break
    else:
        return constant(meaning(operator, width, operands[-1].width, detail)(*[o.detail for o in operands]), width)
    if operator in COMMUTING:
        a, b = operands
        if a.operator == "constant" or (b.operator != "constant" and b.order < a.order):
            operands = b, a
    rule = _RULES.get(operator)
    return (rule and rule(operator, width, detail, *operands)) or _term(operator, width, operands, detail)


def negated(a: Term) -> Term:
    return make("not", 1, a)


def both(a: Term, b: Term) -> Term:
    return make("and", 1, a, b)


def either(a: Term, b: Term) -> Term:
    return make("or", 1, a, b)


def any_of(conditions: Iterable[Term]) -> Term:
    return reduce(either, conditions, FALSE)


def equal(a: Term, b: Term) -> Term:
    return make("eq", 1, a, b)


def differs(a: Term, b: Term) -> Term:
    return negated(equal(a, b))


def choice(test: Term, a: Term, b: Term) -> Term:
    return a if a is b else make("ite", a.width, test, a, b)


def part(a: Term, lowest: int, width: int) -> Term:
    return make("extract", width, a, detail=lowest)


def resized(a: Term, width: int, is_signed: bool = False) -> Term:
    return part(a, 0, width) if width <= a.width else make("sext" if is_signed else "zext", width, a)


# Each rule gives a simpler term, or None. A constant is the second operand of an operator that commutes.


def _not(_: str, width: int, __: None, a: Term) -> Term | None:
    return a.operands[0] if a.operator == "not" else None


def _logic(operator: str, width: int, _: None, a: Term, b: Term) -> Term | None:
    ones = (1 << width) - 1
    if a is b:
        return constant(0, width) if operator == "xor" else a
    if b.is_constant and b.detail in (0, ones):
        if operator == "xor":
            return make("not", width, a) if b.detail else a
        return a if bool(b.detail) == (operator == "and") else b
    if (a.operator == "not" and a.operands[0] is b) or (b.operator == "not" and b.operands[0] is a):
        return constant(0 if operator == "and" else ones, width)
    if width > 1 and min(a.low, b.low) >= 0 and max(a.high, b.high) <= 1:
        one = constant(1, width)
        return resized(make(operator, 1, equal(a, one), equal(b, one)), width)
    return None


def _sum(operator: str, width: int, _: None, a: Term, b: Term) -> Term | None:
    if operator == "sub":
        return (
            constant(0, width)
            if a is b
            else make("add", width, a, constant(-b.detail, width))
            if b.is_constant
            else None
        )
    if b.is_constant and a.operator == "add" and a.operands[1].is_constant:
        return make("add", width, a.operands[0], constant(a.operands[1].detail + b.detail, width))
    return a if b.is_constant and b.detail == 0 else None


def _factor(a: Term) -> int | None:
    """The positive constant in a product that cannot overflow."""
    is_exact = a.operator == "mul" and (a.low, a.high) != (whole_range(a.width).low, whole_range(a.width).high)
    return a.operands[1].low if is_exact and a.operands[1].is_constant and a.operands[1].low > 0 else None


def _product(operator: str, width: int, _: None, a: Term, b: Term) -> Term | None:
    if not b.is_constant or b.low <= 0:
        return None
    if operator in ("sdiv", "srem") and (factor := _factor(a)) and factor % b.low == 0:
        return make("mul", width, a.operands[0], constant(factor // b.low if operator == "sdiv" else 0, width))
    if operator in ("srem", "urem") and a.low >= 0 and a.high < b.low:
        return a
    for narrow in (8, 16) if operator != "mul" else ():
        if narrow < width and (a.low >= 0 or operator[0] == "s") and max(-a.low, a.high, b.low) < 1 << narrow - 1:
            return resized(make(operator, narrow, part(a, 0, narrow), part(b, 0, narrow)), width, is_signed=True)
    if operator in ("srem", "urem"):
        return None
    return a if b.low == 1 else None


def _equal(_: str, __: int, ___: None, a: Term, b: Term) -> Term | None:
    if a is b:
        return TRUE
    if a.high < b.low or b.high < a.low or (a.options and b.options and a.options.isdisjoint(b.options)):
        return FALSE
    if a.width == 1:
        return negated(make("xor", 1, a, b))
    if not b.is_constant:
        is_alike = a.operator == b.operator in ("zext", "sext") and a.operands[0].width == b.operands[0].width
        return equal(a.operands[0], b.operands[0]) if is_alike else None
    if a.operator in ("zext", "sext"):
        return equal(a.operands[0], constant(b.detail, a.operands[0].width))
    if a.operator == "add" and a.operands[1].is_constant:
        return equal(a.operands[0], constant(b.detail - a.operands[1].detail, a.width))
    if factor := _factor(a):
        return FALSE if b.low % factor else equal(a.operands[0], constant(b.low // factor, a.width))
    if a.operator == "ite" and a.operands[1].is_constant and a.operands[2].is_constant:
        return choice(a.operands[0], equal(a.operands[1], b), equal(a.operands[2], b))
    if (a.low, a.high, b.low) == (0, 1, 0):
        return negated(equal(a, constant(1, a.width)))
    return None


def _less(operator: str, _: int, __: None, a: Term, b: Term) -> Term | None:
    if a is b or (operator == "ult" and b.is_constant and b.detail == 0):
        return FALSE
    if operator == "ult":
        return make("slt", 1, a, b) if min(a.low, b.low) >= 0 else None
    if a.high < b.low or a.low >= b.high:
        return TRUE if a.high < b.low else FALSE
    if a.is_constant:
        return negated(make("slt", 1, b, constant(a.low + 1, a.width)))
    if a.operator == "sext" and b.is_constant:
        return make("slt", 1, a.operands[0], constant(b.low, a.operands[0].width))
    return None


def _real_relation(operator: str, _: int, __: None, a: Term, b: Term) -> Term | None:
    left, right = grid_of(a), grid_of(b)
    if left is None or right is None:
        return None
    if operator == "fle":
        return negated(make("flt", 1, b, a))
    is_apart = (a.is_constant and right.misses(left.low)) or (b.is_constant and left.misses(right.low))
    if a is b and operator == "flt":
        return FALSE
    if operator == "feq":
        return TRUE if a is b else FALSE if is_apart or left.high < right.low or right.high < left.low else None
    if left.high < right.low or left.low >= right.high:
        return TRUE if left.high < right.low else FALSE
    return negated(make("flt", 1, b, a)) if is_apart and a.is_constant else None


def _choice(_: str, width: int, __: None, test: Term, a: Term, b: Term) -> Term | None:
    if test.is_constant or a is b:
        return b if test is FALSE else a
    if test.operator == "not":
        return choice(test.operands[0], b, a)
    if a.operator == "ite" and a.operands[0] is test:
        return choice(test, a.operands[1], b)
    if b.operator == "ite" and b.operands[0] is test:
        return choice(test, a, b.operands[2])
    if width == 1 and a.is_constant:
        return either(test, b) if a is TRUE else both(negated(test), b)
    if width == 1 and b.is_constant:
        return either(negated(test), a) if b is TRUE else both(test, a)
    if width == 8 and min(a.low, b.low) >= 0 and max(a.high, b.high) <= 1:
        one = constant(1, 8)
        return resized(choice(test, equal(a, one), equal(b, one)), 8)
    return None


def _extension(operator: str, width: int, _: None, a: Term) -> Term | None:
    if a.operator == "zext" or a.operator == operator:
        return make(a.operator, width, a.operands[0])
    if a.operator == "extract" and a.detail == 0 and (operator == "sext" or a.low >= 0):
        whole = a.operands[0]
        if (whole.low, whole.high) == (a.low, a.high):
            return resized(whole, width, is_signed=True)
    return make("zext", width, a) if operator == "sext" and a.low >= 0 else None


def _extract(_: str, width: int, lowest: int, a: Term) -> Term | None:
    if width == a.width:
        return a
    if a.operator == "extract":
        return part(a.operands[0], lowest + a.detail, width)
    if a.operator in ("zext", "sext"):
        if lowest == 0:
            return resized(a.operands[0], width, a.operator == "sext")
        if lowest + width <= a.operands[0].width:
            return part(a.operands[0], lowest, width)
    if a.low >= 0 and a.high >> lowest == 0:
        return constant(0, width)
    if a.operator == "concat":
        high, low = a.operands
        if lowest >= low.width:
            return part(high, lowest - low.width, width)
        if lowest + width <= low.width:
            return part(low, lowest, width)
    if a.operator == "mul" and lowest == 0 and a.operands[1].is_constant:
        return make("mul", width, *(part(each, 0, width) for each in a.operands))
    return None


def _concat(_: str, width: int, __: None, high: Term, low: Term) -> Term | None:
    if high.is_constant and high.detail == 0:
        return resized(low, width)
    if high.operator == "extract" and high.detail >= low.width:
        origin, lowest = high.operands[0], high.detail - low.width
        if part(origin, lowest, low.width) is low:
            return part(origin, lowest, width)
    return None


def _inside(_: str, width: int, ends: tuple[int, int], a: Term) -> Term | None:
    return a if ends[0] <= a.low and a.high <= ends[1] else None


_RULES: dict[str, Callable[..., Term | None]] = {
    "not": _not,
    **dict.fromkeys(("and", "or", "xor"), _logic),
    **dict.fromkeys(("add", "sub"), _sum),
    **dict.fromkeys(("mul", "sdiv", "udiv", "srem", "urem"), _product),
    "eq": _equal,
    **dict.fromkeys(("slt", "ult"), _less),
    **dict.fromkeys(("feq", "flt", "fle"), _real_relation),
    "ite": _choice,
    **dict.fromkeys(("zext", "sext"), _extension),
    "extract": _extract,
    "concat": _concat,
    "inside": _inside,
}
