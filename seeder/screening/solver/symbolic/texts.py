"""The IR's functions on strings, as terms, character by character."""

from seeder.screening.solver.logic import terms
from seeder.screening.solver.logic.term import Term
from seeder.screening.solver.logic.terms import FALSE, TRUE
from seeder.screening.solver.symbolic.cells import Unmodelled
from seeder.screening.solver.symbolic.memory import Memory

LONGEST_TEXT = 260


def number(value: int) -> Term:
    return terms.constant(value, 64)


def offset(address: Term, by: int) -> Term:
    return terms.make("add", 64, address, number(by))


def is_below(position: int, count: Term) -> Term:
    return terms.make("slt", 1, number(position), count)


def _characters(memory: Memory, address: Term, count: Term, unit: Term) -> list[Term]:
    if count.high > LONGEST_TEXT:
        raise Unmodelled
    memory.spend(2 * count.high)
    return [memory.load(offset(address, index * unit.detail), unit.detail) for index in range(count.high)]


def text_length(memory: Memory, address: Term, limit: Term, unit: Term) -> Term:
    ends: list[Term] = []
    while not ends or ends[-1] is not TRUE:
        if len(ends) > LONGEST_TEXT:
            raise Unmodelled
        memory.spend(2)
        end = terms.negated(is_below(len(ends), limit))
        if end is not TRUE:
            character = memory.load(offset(address, len(ends) * unit.detail), unit.detail)
            end = terms.either(end, terms.equal(character, terms.constant(0, character.width)))
        ends.append(end)
    length = number(len(ends) - 1)
    for index, end in reversed(list(enumerate(ends))):
        length = terms.choice(end, number(index), length)
    return length


def text_order(memory: Memory, left: Term, left_count: Term, right: Term, right_count: Term, unit: Term) -> Term:
    def order(less: str, a: Term, b: Term, otherwise: Term) -> Term:
        larger = terms.choice(terms.make(less, 1, b, a), number(1), otherwise)
        return terms.choice(terms.make(less, 1, a, b), number(-1), larger)

    result = by_length = order("slt", left_count, right_count, number(0))
    shared = number(min(left_count.high, right_count.high))
    pairs = zip(_characters(memory, left, shared, unit), _characters(memory, right, shared, unit), strict=True)
    for index, (a, b) in reversed(list(enumerate(pairs))):
        is_in_both = terms.both(is_below(index, left_count), is_below(index, right_count))
        result = terms.choice(is_in_both, order("ult", a, b, result), by_length)
    return result


def text_find(memory: Memory, text: Term, text_count: Term, part: Term, part_count: Term, unit: Term) -> Term:
    whole, sought = _characters(memory, text, text_count, unit), _characters(memory, part, part_count, unit)
    memory.spend(len(whole) * len(sought))
    result = number(0)
    for start in reversed(range(len(whole))):
        is_here = is_below(0, part_count)
        for index, character in enumerate(sought):
            same = terms.equal(whole[start + index], character) if start + index < len(whole) else FALSE
            same = terms.both(same, is_below(start + index, text_count))
            is_here = terms.both(is_here, terms.either(same, terms.negated(is_below(index, part_count))))
        result = terms.choice(is_here, number(start + 1), result)
    return result
