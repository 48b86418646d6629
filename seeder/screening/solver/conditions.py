"""The simple conditions on a program's state from which invariants are guessed."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

from seeder.screening.solver.logic import smt, terms, walks
from seeder.screening.solver.logic.term import Term
from seeder.screening.solver.symbolic.ranges import arms_of

_RELATIONS = ("eq", "slt", "ult", "feq", "flt", "fle")
#: The values of a variable that are each worth a condition, and the size of a comparison that is taken as it is.
_FEW_VALUES, _SMALL = 24, 12
_MOST_FOR_ONE = 30


def conditions_on(state: Mapping[Term, Term], others: Sequence[Term]) -> Iterator[Term]:
    """`state` has each unknown with its value after a scan, in the order of their importance.

    The program's own comparisons, in those values and in `others`, give the limits.
    """
    found: dict[Term, list[Term]] = defaultdict(list)
    #: The variables whose value, old or new, a term may be.
    holders: dict[Term, list[Term]] = defaultdict(list)
    for unknown, value in state.items():
        for each in dict.fromkeys((unknown, value)):
            holders[each] += [] if each.is_constant else [unknown]
    sizes: dict[Term, int] = {}
    for term in walks.below([*others, *state.values()]):
        is_state = term.is_constant or (term in state if term.operator == "unknown" else not smt.is_costly(term))
        sizes[term] = min(1 + sum(sizes[each] for each in term.operands), _SMALL) if is_state else _SMALL
        if term.operator in ("ite", "zext", "sext", "add", "inside"):
            inner = (holder for each in term.operands[term.operator == "ite" :] for holder in holders.get(each, ()))
            holders[term] = list(dict.fromkeys([*holders.get(term, ()), *inner]))[:4]
        if term.operator in _RELATIONS:
            if sizes[term] < _SMALL:
                found[next(each for each in walks.unknowns_in([term]))].append(term)
            for left, right in (term.operands, term.operands[::-1]):
                for holder in holders.get(left, ()):
                    for other in [right] if right.is_constant else holders.get(right, ()):
                        found[holder] += _ordering(term.operator, holder, other)
    for unknown, value in state.items():
        yield from list(dict.fromkeys([*_own(unknown, value), *found[unknown]]))[:_MOST_FOR_ONE]
    # Variables that are given the same value, such as the start times of two timers, may be equal.
    sources: dict[Term, list[Term]] = defaultdict(list)
    for unknown, value in state.items():
        for arm in arms_of(value) if not unknown.options and unknown.width > 8 else ():
            sources[arm] += [] if arm.is_constant else [unknown]
    for alike in sources.values():
        yield from (terms.equal(a, b) for a, b in combinations(alike[:6], 2))


def _own(unknown: Term, value: Term) -> list[Term]:
    if unknown.options or unknown.high - unknown.low < _FEW_VALUES:
        values = sorted(unknown.options or range(unknown.low, unknown.high + 1))
        return [terms.equal(unknown, terms.constant(each, unknown.width)) for each in values[len(values) == 2 :]]
    zero = terms.constant(0, unknown.width)
    assigned = [terms.equal(unknown, arm) for arm in arms_of(value) if arm.is_constant]
    return [terms.equal(unknown, zero), terms.make("slt", 1, unknown, zero), *assigned]


def _ordering(relation: str, unknown: Term, other: Term) -> list[Term]:
    if other.is_constant and not relation.startswith("f"):
        limits = (terms.constant(other.low + step, unknown.width) for step in (0, 1, -1))
        return [terms.make("ult" if relation == "ult" else "slt", 1, unknown, limit) for limit in limits]
    if other.width != unknown.width:
        return []
    less = "flt" if relation.startswith("f") else relation.replace("eq", "slt")
    same = [terms.make("feq", 1, unknown, other)] if less == "flt" else []
    return [terms.make(less, 1, unknown, other), terms.make(less, 1, other, unknown), *same]
