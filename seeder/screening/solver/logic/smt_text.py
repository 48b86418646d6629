"""Terms in the words of SMT-LIB. Reals are compared by their bits, so most questions need no theory of reals."""

from seeder.screening.solver.logic.arithmetic import bits_of
from seeder.screening.solver.logic.term import Term, grid_of, whole_range

_FORMATS = {32: "8 24", 64: "11 53"}
_INFINITY = {32: 0x7F80_0000, 64: 0x7FF << 52}
_PLAIN = {name: f"bv{name}" for name in ("not", "and", "or", "xor", "add", "sub", "mul", "shl", "lshr", "ashr")}
_PLAIN |= {name: f"bv{name}" for name in ("udiv", "sdiv", "urem", "srem", "ult", "slt")}
_PLAIN |= {"eq": "=", "ite": "ite", "concat": "concat"}
#: A real keeps 24 bits or more, so a number that is at most so many times a step changes when the step is added.
_NEVER_ABSORBED = 2**20
_ROUNDINGS = {"trunc": "RTZ", "floor": "RTN", "ceil": "RTP", "rint": "RNE", "round": "RNA"}


def sort_of(width: int) -> str:
    return "Bool" if width == 1 else f"(_ BitVec {width})"


def literal(value: int, width: int) -> str:
    return ("true" if value else "false") if width == 1 else f"(_ bv{value & (1 << width) - 1} {width})"


def _between(name: str, low: int, high: int, width: int) -> str:
    return f"(and (bvsle {literal(low, width)} {name}) (bvsle {name} {literal(high, width)}))"


def bounds_of(term: Term, name: str) -> list[str]:
    """The term's bounds."""
    width, whole, facts = term.width, whole_range(term.width), []
    if (term.low, term.high) != (whole.low, whole.high):
        facts.append(_between(name, term.low, term.high, width))
    if term.options and len(term.options) <= term.high - term.low:
        facts.append(f"(or {' '.join(f'(= {name} {literal(each, width)})' for each in sorted(term.options))})")
    if term.grid:
        low, high = (literal(bits_of(float(end), width), width) for end in (term.grid.low, term.grid.high))
        facts += [
            _is_number(name, width),
            f"(not {_is_less(name, low, width)})",
            f"(not {_is_less(high, name, width)})",
        ]
        facts += [f"(distinct {name} {literal(1 << width - 1, width)})"] if term.grid.gap else []
    return facts


def _size(name: str, width: int) -> str:
    return f"((_ extract {width - 2} 0) {name})"


def _is_number(name: str, width: int) -> str:
    return f"(bvule {_size(name, width)} {literal(_INFINITY[width], width - 1)})"


def _are_zero(left: str, right: str, width: int) -> str:
    return f"(= {_size(left, width)} {_size(right, width)} {literal(0, width - 1)})"


def _is_less(left: str, right: str, width: int) -> str:
    """For reals that are numbers. Their bits are in order, but in the reverse order if both are negative."""
    are_negative = f"(= #b1 {' '.join(f'((_ extract {width - 1} {width - 1}) {each})' for each in (left, right))})"
    in_order = f"(ite {are_negative} (bvslt {right} {left}) (bvslt {left} {right}))"
    return f"(and {in_order} (not {_are_zero(left, right, width)}))"


def direction_of(term: Term, name: str, operands: list[str]) -> list[str]:
    """Adding a constant never moves a number the other way, and always moves one that is not far larger than it."""
    step = grid_of(term.operands[-1]) if term.operator in ("fadd", "fsub") else None
    if step is None or step.low < 0 < step.high:
        return []
    old, width = operands[0], term.width
    lower, upper = (old, name) if (step.low >= 0) == (term.operator == "fadd") else (name, old)
    is_number = _is_number(old, width)
    facts = [f"(= {is_number} {_is_number(name, width)})", f"(not (and {is_number} {_is_less(upper, lower, width)}))"]
    limit = literal(bits_of(float(min(abs(step.low), abs(step.high))) * _NEVER_ABSORBED, width), width - 1)
    return [*facts, f"(=> (bvult {_size(old, width)} {limit}) {_is_less(lower, upper, width)})"]


def written(term: Term, operands: list[str]) -> str:
    operator, width, inner, first = term.operator, term.width, term.operands[-1].width, operands[0]
    if width == 1 and operator in ("not", "and", "or", "xor"):
        return f"({operator} {' '.join(operands)})"
    if operator in _PLAIN:
        return f"({_PLAIN[operator]} {' '.join(operands)})"
    if operator == "extract":
        return f"((_ extract {term.detail + width - 1} {term.detail}) {first})"
    if operator == "zext" and inner == 1:
        return f"(ite {first} {literal(1, width)} {literal(0, width)})"
    if operator in ("zext", "sext"):
        return f"((_ {'zero' if operator == 'zext' else 'sign'}_extend {width - inner}) {first})"
    if operator == "inside":
        low, high = term.detail
        return f"(ite {_between(first, low, high, width)} {first} {literal(low, width)})"
    second = operands[1]
    relation = {
        "feq": f"(or (= {first} {second}) {_are_zero(first, second, inner)})",
        "flt": _is_less(first, second, inner),
        "fle": f"(not {_is_less(second, first, inner)})",
    }[operator]
    return f"(and {_is_number(first, inner)} {_is_number(second, inner)} {relation})"


def meaning_of(term: Term, name: str, operands: list[str]) -> list[str]:
    """The true meaning of a costly term, where the solver has one. It leaves the bits of a NaN open."""
    operator, width, inner = term.operator, term.width, term.operands[-1].width
    if operator in _PLAIN:
        return [f"(= {name} {written(term, operands)})"]
    if operator in ("s2f", "u2f"):
        value = f"((_ to_fp{'_unsigned' * (operator == 'u2f')} {_FORMATS[width]}) RNE {operands[0]})"
    elif operator == "host" or (operator == "math" and term.detail not in _ROUNDINGS):
        return []
    else:
        reals = " ".join(f"((_ to_fp {_FORMATS[inner]}) {each})" for each in operands)
        if operator in ("f2s", "f2u"):
            return [f"(= {name} {_saturated(reals, inner, width, operator == 'f2s')})"]
        if operator == "math":
            value = f"(fp.roundToIntegral {_ROUNDINGS[term.detail]} {reals})"
        else:
            value = f"({f'(_ to_fp {_FORMATS[width]})' if operator == 'f2f' else f'fp.{operator[1:]}'} RNE {reals})"
    return [f"(= ((_ to_fp {_FORMATS[width]}) {name}) {value})"]


def _saturated(real: str, inner: int, width: int, is_signed: bool) -> str:
    low, above = (-(1 << width - 1), 1 << width - 1) if is_signed else (0, 1 << width)
    least, most = (f"((_ to_fp {_FORMATS[inner]}) {literal(bits_of(end, inner), inner)})" for end in (low, above))
    cut = f"((_ fp.to_{'s' if is_signed else 'u'}bv {width}) RTZ {real})"
    capped = f"(ite (fp.geq {real} {most}) {literal(above - 1, width)} {cut})"
    return f"(ite (fp.isNaN {real}) {literal(0, width)} (ite (fp.leq {real} {least}) {literal(low, width)} {capped}))"
