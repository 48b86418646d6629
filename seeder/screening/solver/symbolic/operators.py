"""The IR's operations on values, as terms."""

from collections.abc import Sequence

from plc_sim.ir import nodes as ir, operations
from seeder.screening.solver.logic import terms
from seeder.screening.solver.logic.term import Term

_SIGNED = {"div": "sdiv", "mod": "srem", "shr": "ashr"}
_UNSIGNED = {"div": "udiv", "mod": "urem", "shr": "lshr"}


def literal(scalar: ir.Scalar, value: int | float) -> Term:
    bits = int.from_bytes(operations.pack(scalar, value), "little") if scalar.is_real else int(value)
    return terms.constant(bits, scalar.bits)


def is_set(value: Term) -> Term:
    return terms.differs(value, terms.constant(0, value.width))


def binary(operator: str, scalar: ir.Scalar, left: Term, right: Term) -> Term:
    names = _SIGNED if scalar.is_signed else _UNSIGNED
    return terms.make(f"f{operator}" if scalar.is_real else names.get(operator, operator), scalar.bits, left, right)


def compare(relation: str, scalar: ir.Scalar, left: Term, right: Term) -> Term:
    if relation in (">", ">="):
        relation, left, right = relation.replace(">", "<"), right, left
    if relation in ("=", "<>"):
        same = terms.make("feq" if scalar.is_real else "eq", 1, left, right)
        return same if relation == "=" else terms.negated(same)
    if scalar.is_real:
        return terms.make("flt" if relation == "<" else "fle", 1, left, right)
    less = "slt" if scalar.is_signed else "ult"
    return terms.make(less, 1, left, right) if relation == "<" else terms.negated(terms.make(less, 1, right, left))


def convert(target: ir.Scalar, origin: ir.Scalar, value: Term) -> Term:
    if not target.is_real and not origin.is_real:
        return terms.resized(value, target.bits, origin.is_signed)
    if target is origin:
        return value
    letters = ("f" if each.is_real else "s" if each.is_signed else "u" for each in (origin, target))
    return terms.make("2".join(letters), target.bits, value)


def maths(name: str, width: int, operands: Sequence[Term]) -> Term:
    sign = 1 << width - 1
    if name == "neg":
        return terms.make("xor", width, operands[0], terms.constant(sign, width))
    if name == "abs":
        return terms.make("and", width, operands[0], terms.constant(sign - 1, width))
    return terms.make("math", width, *operands, detail=name)
