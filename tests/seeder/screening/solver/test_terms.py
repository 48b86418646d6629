"""Terms against plain arithmetic, and against the solver's own reading of them."""

import random
from fractions import Fraction

import pytest

from seeder.screening.solver.logic import smt, terms, walks
from seeder.screening.solver.logic.arithmetic import bits_of, meaning, real_of, signed
from seeder.screening.solver.logic.term import Range, whole_range
from seeder.screening.solver.logic.walks import Substitution
from seeder.screening.solver.parting import Differences

BINARY = ("and", "or", "xor", "add", "sub", "mul", "udiv", "sdiv", "urem", "srem", "shl", "lshr", "ashr")
WIDTHS = (8, 16, 32, 64)
REALS = (0.0, -0.0, 0.1, 1.0, -2.5, 8.0, 85.0, 100.0, 27648.0, 1e-44, 3e38, float("inf"), float("nan"))


class Maker:
    """Makes a term together with the value that it must have, which no rule has had a part in."""

    def __init__(self, seed):
        self.random, self.values, self.made = random.Random(seed), {}, []

    def apply(self, operator, width, *operands, detail=None):
        term = terms.make(operator, width, *(term for term, _ in operands), detail=detail)
        value = meaning(operator, width, operands[-1][0].width, detail)(*(value for _, value in operands))
        self.made.append((term, value))
        return term, value

    def leaf(self, width):
        whole, pick = whole_range(width), self.random.choice
        low, high = sorted(pick([0, 0, 1, 1, 2, -1, 7, 100, -128, 127, whole.low, whole.high]) for _ in range(2))
        value = pick([low, high, self.random.randint(low, high)]) % 2**width
        if self.random.random() < 0.4:
            return terms.constant(value, width), value
        unknown = terms.unknown(f"x{len(self.values)}", width, Range(low, high))
        self.values[unknown] = value
        return unknown, value

    def condition(self, depth):
        way, width = self.random.randrange(8), self.random.choice(WIDTHS)
        if way < 2 and depth > 0:
            return self.apply(self.random.choice(BINARY[:3]), 1, self.condition(depth - 1), self.condition(depth - 1))
        if way < 4:
            return self.apply(self.random.choice(["feq", "flt", "fle"]), 1, self.real(depth - 1), self.real(depth - 1))
        sides = self.number(width, depth - 1), self.number(width, depth - 1)
        return self.apply(self.random.choice(["eq", "slt", "ult"]), 1, *sides)

    def real(self, depth):
        way = self.random.randrange(6)
        if depth <= 0 or way == 0:
            bits = bits_of(self.random.choice(REALS), 32)
            return terms.constant(bits, 32), bits
        if way < 3:
            return self.apply(self.random.choice(["s2f", "u2f"]), 32, self.leaf(self.random.choice(WIDTHS)))
        if way == 3:
            return self.apply("ite", 32, self.condition(0), self.real(depth - 1), self.real(depth - 1))
        operator = self.random.choice(["fadd", "fsub", "fmul", "fdiv"])
        return self.apply(operator, 32, self.real(depth - 1), self.real(depth - 2))

    def cut_to_fit(self, whole, used, more):
        """The arithmetic on the lengths of strings, where a comparison may see a number before it is widened."""
        width = whole[0].width
        if width > 8 and self.random.random() < 0.5:
            more = self.apply("sext", width, self.leaf(8))
        room = self.random.choice([whole, self.apply("sub", width, whole, used)])
        sides = self.random.sample([room, more], 2)
        chosen = self.apply("ite", width, self.apply("slt", 1, *sides), *self.random.sample(sides, 2))
        self.apply("sub", width, room, chosen)
        return self.apply("add", width, used, chosen)

    def number(self, width, depth):
        way, other = self.random.randrange(10), self.random.choice(WIDTHS)
        earlier = [each for each in self.made[-6:] if each[0].width == width and not each[0].grid]
        if depth <= 0 or way == 0:
            return self.random.choice([self.leaf(width), *earlier[:1]])
        if way < 5:
            operands = self.number(width, depth - 1), self.number(width, depth - 2)
            return self.apply(self.random.choice(BINARY), width, *operands)
        if way == 5 and self.random.random() < 0.3:
            return self.cut_to_fit(*(self.number(width, depth - 2) for _ in "abc"))
        if way == 5 and self.random.random() < 0.5:
            sides = [self.number(width, depth - 1) for _ in "ab"]
            return self.apply("ite", width, self.apply("slt", 1, *sides), *self.random.sample(sides, 2))
        if way == 5:
            return self.apply("ite", width, self.condition(depth - 1), *(self.number(width, depth - 1) for _ in "ab"))
        if way == 6:
            return self.apply("zext", width, self.condition(depth - 1))
        if way == 7 and width > 8:
            return self.apply("concat", width, *(self.number(width // 2, depth - 1) for _ in "ab"))
        if other > width:
            return self.apply("extract", width, self.number(other, depth - 1), detail=self.random.choice([0, 0, 8]))
        if other < width:
            return self.apply(self.random.choice(["zext", "sext"]), width, self.number(other, depth - 1))
        return self.apply("inside", width, self.number(width, depth - 1), detail=(self.random.choice([-3, 0, 1]), 9))


def test_no_rule_changes_a_value_and_every_bound_holds():
    for seed in range(1500):
        maker = Maker(seed)
        maker.number(maker.random.choice(WIDTHS), 5)
        example = smt.Example(dict(maker.values))
        folded = Substitution(lambda unknown, maker=maker: terms.constant(maker.values[unknown], unknown.width))
        for term, value in maker.made:
            assert example[term] == folded(term).detail == value, seed
            assert term.low <= signed(value, term.width) <= term.high, seed
            assert term.options is None or value in term.options, seed
            if term.grid:
                number = Fraction(real_of(value, 32))
                assert term.grid.low <= number <= term.grid.high and not term.grid.misses(number), seed
                assert not (term.grid.gap and value == 2**31), seed


@pytest.mark.parametrize("is_exact", [False, True])
def test_the_solver_allows_each_true_value_and_with_exact_arithmetic_no_other(is_exact):
    for seed in range(25):
        maker = Maker(seed)
        maker.condition(3)
        given = [terms.equal(unknown, terms.constant(value, unknown.width)) for unknown, value in maker.values.items()]
        # The bits of a NaN are left open.
        facts = [terms.equal(t, terms.constant(v, t.width)) for t, v in maker.made if v != bits_of(float("nan"), 32)]
        costly = set(filter(smt.is_costly, walks.below(facts))) if is_exact else ()
        with smt.Session(smt.Budget(10**8), costly, corrections=20) as session:
            assert session.example([*given, *facts], [terms.TRUE]), seed
            assert not is_exact or session.example(given, map(terms.negated, facts)) is None, seed


def test_a_difference_that_is_traced_to_its_causes_is_the_same_difference():
    answers = set()
    for seed in range(600):
        maker = Maker(seed)
        right, _ = maker.number(maker.random.choice(WIDTHS), 5)
        changed = maker.random.choice(list(walks.below([right])))
        other = terms.make("xor", changed.width, changed, terms.constant(1, changed.width))
        wrong = Substitution(lambda unknown: unknown, {changed: other})(right)
        example = smt.Example(dict(maker.values))
        answers.add(differs := example[right] != example[wrong])
        assert example[Differences()(right, wrong)] == differs, seed
        assert example[Differences(is_sliced=True)(right, wrong)] >= differs, seed
    assert answers == {False, True}


def test_a_question_that_is_too_hard_ends_when_its_steps_are_used_up():
    a, b = (terms.unknown(name, 64, Range(2, 2**31)) for name in "ab")
    has_factors = terms.equal(terms.make("mul", 64, a, b), terms.constant(2**61 - 1, 64))
    with pytest.raises(smt.OutOfSteps), smt.Session(smt.Budget(200_000), exact_integers=True) as session:
        session.example([], [has_factors])
