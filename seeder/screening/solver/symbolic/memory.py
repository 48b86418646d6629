"""Memory and registers that hold terms, with branches that are run one after the other and then joined."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Sequence
from functools import reduce
from itertools import product
from weakref import WeakKeyDictionary

from seeder.screening.solver.logic import terms
from seeder.screening.solver.logic.arithmetic import meaning, signed
from seeder.screening.solver.logic.term import Term
from seeder.screening.solver.logic.terms import FALSE, TRUE
from seeder.screening.solver.symbolic.cells import Cells, MemoryCell, Unmodelled

#: Conditions: the program has stopped, or it has done something that has no term. The second implies the first.
STOPPED, LOST = "stopped", "lost"
_MOST_ADDRESSES = 1100


class TooLarge(Exception):
    """The steps are used up."""


class Memory(ABC):
    """The registers, the conditions and the branches. A subclass says what an address means."""

    def __init__(self, steps: int) -> None:
        self.steps = steps
        #: By cell, register or condition.
        self.values: dict[Hashable, Term] = {STOPPED: FALSE, LOST: FALSE}
        #: What the current branch has overwritten.
        self._undo: dict[Hashable, Term | None] = {}
        #: When the current branch is taken.
        self.path = TRUE
        #: The terms that have only one value in the current branch.
        self._fixed: dict[Term, Term] = {}

    @abstractmethod
    def load(self, address: Term, size: int, when: Term = TRUE) -> Term:
        """The value is used only `when` this holds."""

    @abstractmethod
    def store(self, address: Term, value: Term, when: Term = TRUE) -> None: ...

    @abstractmethod
    def pieces(self, address: int, size: int) -> list[tuple[int, int]]:
        """The offsets and sizes in which to write a stretch of memory."""

    def _old(self, key: Hashable) -> Term | None:
        return self.values.get(key)

    def fixed(self, term: Term) -> Term:
        """Its value if the current branch is taken only for one, as a branch of a CASE is. Otherwise the term."""
        if term.operator in ("zext", "sext") and (value := self._fixed.get(term.operands[0])):
            return terms.make(term.operator, term.width, value)
        return self._fixed.get(term, term)

    def spend(self, steps: int = 1) -> None:
        self.steps -= steps
        if self.steps < 0:
            raise TooLarge

    def put(self, key: Hashable, value: Term) -> None:
        if key not in self._undo:
            self._undo[key] = self.values.get(key)
        self.values[key] = value

    def forget(self, key: Hashable) -> None:
        self.values.pop(key, None)
        self._undo.pop(key, None)

    def stop(self, when: Term = TRUE) -> None:
        if when is not FALSE:
            self.put(STOPPED, terms.either(self.values[STOPPED], when))

    def lose(self, when: Term = TRUE) -> None:
        self.put(LOST, terms.either(self.values[LOST], terms.both(when, terms.negated(self.values[STOPPED]))))
        self.stop(when)

    def branch(self, test: Term, then: Callable[[], object], otherwise: Callable[[], object] = tuple) -> None:
        if test.is_constant:
            (then if test is TRUE else otherwise)()
            return
        yes, no = self._tried(test, then), self._tried(terms.negated(test), otherwise)
        self.spend(len(yes) + len(no))
        for key in {**yes, **no}:
            old = self._old(key)
            first, second = yes.get(key, old), no.get(key, old)
            if key not in (STOPPED, LOST):
                # Nothing reads what a stopped program leaves, or a register before it is set.
                first = second if yes.get(STOPPED) is TRUE or first is None else first
                second = first if no.get(STOPPED) is TRUE or second is None else second
            if first and second:
                self.put(key, terms.choice(test, first, second))

    def _tried(self, test: Term, run: Callable[[], object]) -> dict[Hashable, Term]:
        outer, path, fixed = self._undo, self.path, self._fixed
        for each in (test, *test.operands) if test.operator == "and" else (test,):
            if each.operator == "eq" and each.operands[1].is_constant:
                self._fixed = self._fixed | {each.operands[0]: each.operands[1]}
        self._undo, self.path = {}, terms.both(path, test)
        try:
            run()
        except Unmodelled:
            self.lose()
        changed = {key: self.values[key] for key in self._undo}
        for key, old in self._undo.items():
            if old is None:
                del self.values[key]
            else:
                self.values[key] = old
        self._undo, self.path, self._fixed = outer, path, fixed
        return changed


class SymbolicMemory(Memory):
    """A program's cells, at their own addresses."""

    def __init__(self, cells: Cells, before: Callable[[MemoryCell], Term], steps: int) -> None:
        """`before` gives the value of a cell that has not been written."""
        super().__init__(steps)
        self._cells, self._before = cells, before

    def get(self, cell: MemoryCell) -> Term:
        return self.values.get(cell) or self._before(cell)

    def _old(self, key: Hashable) -> Term | None:
        return self.get(key) if isinstance(key, MemoryCell) else self.values.get(key)

    def read(self, address: int, size: int) -> Term:
        parts, end = [], address + size
        while address < end:
            cell = self._cells.at(address)
            count = min(end, cell.address + cell.size) - address
            value = self.get(cell)
            parts.append(value if count == cell.size else terms.part(value, 8 * (address - cell.address), 8 * count))
            address += count
        return joined(parts)

    def write(self, address: int, value: Term, when: Term = TRUE) -> None:
        done, size = 0, value.width // 8
        while done < size:
            cell = self._cells.at(address + done)
            first = address + done - cell.address
            count = min(size - done, cell.size - first)
            new = value if count == size else terms.part(value, 8 * done, 8 * count)
            if count < cell.size:
                old, rest = self.get(cell), cell.size - first - count
                low = [terms.part(old, 0, 8 * first)] if first else []
                new = joined([*low, new, *([terms.part(old, cell.width - 8 * rest, 8 * rest)] if rest else [])])
            self.put(cell, new if when is TRUE else terms.choice(when, new, self.get(cell)))
            done += count

    def load(self, address: Term, size: int, when: Term = TRUE) -> Term:
        if address.is_constant:
            return self.read(address.detail, size)
        *others, (_, last) = self._places(address, size, when)
        value = self.read(last, size)
        for test, place in reversed(others):
            value = terms.choice(test, self.read(place, size), value)
        return value

    def store(self, address: Term, value: Term, when: Term = TRUE) -> None:
        if address.is_constant:
            self.spend()
            self.write(address.detail, value, when)
            return
        for test, place in self._places(address, value.width // 8, when):
            self.write(place, value, terms.both(test, when))

    def _places(self, address: Term, size: int, when: Term) -> list[tuple[Term, int]]:
        """Each address that it can be while the program has not stopped, with its condition.

        Its bounds may take in addresses that have no cell. Only a run that really uses one of those is lost.
        """
        found = []
        for each in sorted(_values(address)):
            self.spend()
            test = terms.equal(address, terms.constant(each, address.width))
            try:
                self._cells.at(each), self._cells.at(each + size - 1)
            except Unmodelled:
                self.lose(terms.both(test, when))
            else:
                found.append((test, each))
        if not found:
            raise Unmodelled
        return found

    def pieces(self, address: int, size: int) -> list[tuple[int, int]]:
        found, done = [], 0
        while done < size:
            self.spend()
            cell = self._cells.at(address + done)
            found.append((done, min(size - done, cell.address + cell.size - address - done)))
            done += found[-1][1]
        return found


def joined(parts: Sequence[Term]) -> Term:
    """The lowest part comes first."""
    return reduce(lambda low, high: terms.make("concat", low.width + high.width, high, low), parts)


_VALUES: WeakKeyDictionary[Term, set[int]] = WeakKeyDictionary()


def _values(term: Term) -> set[int]:
    if term not in _VALUES:
        _VALUES[term] = {each for each in _likely_values(term) if term.low <= signed(each, term.width) <= term.high}
    return _VALUES[term]


def _likely_values(term: Term) -> set[int]:
    """A value that fails its guard is left out, since the program has stopped there."""
    if term.options:
        return set(term.options)
    try:
        if term.operator == "inside":
            low, high = term.detail
            return {each for each in _values(term.operands[0]) if low <= signed(each, term.width) <= high}
        if term.operator == "ite":
            return _values(term.operands[1]) | _values(term.operands[2])
        if term.operator in ("add", "sub", "mul", "zext", "sext", "extract", "concat"):
            function = meaning(term.operator, term.width, term.operands[-1].width, term.detail)
            sides = [_values(each) for each in term.operands]
            if len(sides) == 1 or len(sides[0]) * len(sides[1]) <= _MOST_ADDRESSES:
                return {function(*each) for each in product(*sides)}
    except Unmodelled:
        pass
    if term.high - term.low >= _MOST_ADDRESSES:
        raise Unmodelled
    return {each & (1 << term.width) - 1 for each in range(term.low, term.high + 1)}
