"""Memory of which nothing is known, and in which any two pointers may mean the same bytes.

It is a list of writes. A read goes back through those that may overlap it, down to what the memory held at first.
"""

from bisect import bisect_left
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass

from seeder.screening.solver.logic import terms
from seeder.screening.solver.logic.term import Term
from seeder.screening.solver.logic.terms import FALSE, TRUE
from seeder.screening.solver.symbolic.memory import Memory, joined

#: A part of an address that spans more is a pointer, and one that spans less is an index.
_WIDEST_INDEX = 2**24
_WRITES_A_STEP = 16
_CONTENT = terms.unknown("content", 1)


@dataclass(frozen=True)
class Stretch:
    """So many bytes at an address, which lies between `low` and `high` bytes after its root."""

    address: Term
    size: int
    root: Term | None
    low: int
    high: int

    def after(self, other: "Stretch") -> int | None:
        """How many bytes it starts after the other, if that is fixed."""
        if self.address is other.address:
            return 0
        is_fixed = self.root is other.root and self.low == self.high and other.low == other.high
        return self.low - other.low if is_fixed else None


@dataclass(frozen=True)
class Write:
    stretch: Stretch
    value: Term
    when: Term


class OpenMemory(Memory):
    def __init__(self, roots: Mapping[Term, Sequence[int]], steps: int) -> None:
        """`roots` are the pointers of which all values are known, in rising order."""
        super().__init__(steps)
        self._roots = roots
        self.writes: list[Write] = []
        #: The paths of the branches that are being run.
        self._under = [TRUE]

    def _tried(self, test: Term, run: Callable[[], object]) -> dict[Hashable, Term]:
        self._under.append(terms.both(self.path, test))
        changed = super()._tried(test, run)
        self._under.pop()
        return changed

    def pieces(self, address: int, size: int) -> list[tuple[int, int]]:
        return [(at, min(8, size - at)) for at in range(0, size, 8)]

    def store(self, address: Term, value: Term, when: Term = TRUE) -> None:
        self.spend()
        if (when := terms.both(self.path, when)) is not FALSE:
            self.writes.append(Write(self._stretch(address, value.width // 8), value, when))

    def load(self, address: Term, size: int, when: Term = TRUE) -> Term:
        self.spend(len(self.writes) // _WRITES_A_STEP)
        read, later = self._stretch(address, size), []
        value = terms.make("load", 8 * size, _CONTENT, read.address)
        for write in reversed(self.writes):
            shift = read.after(write.stretch)
            if shift is not None and 0 <= shift <= write.stretch.size - size and write.when in self._under:
                value = terms.part(write.value, 8 * shift, 8 * size)
                break
            if self._may_overlap(read, write.stretch):
                later.append(write)
        for write in reversed(later):
            value = terms.choice(write.when, self._overwritten(read, value, write), value)
        return value

    def _overwritten(self, read: Stretch, value: Term, write: Write) -> Term:
        shift, size = read.after(write.stretch), write.stretch.size
        if shift is not None and 0 <= shift <= size - read.size:
            self.spend()
            return terms.part(write.value, 8 * shift, 8 * read.size)
        self.spend(read.size * size)
        gap = terms.make("sub", 64, read.address, write.stretch.address) if shift is None else terms.constant(shift, 64)
        parts = [terms.part(value, 8 * at, 8) for at in range(read.size)]
        for at in range(read.size):
            for origin in range(size):
                is_here = terms.equal(gap, terms.constant(origin - at, 64))
                parts[at] = terms.choice(is_here, terms.part(write.value, 8 * origin, 8), parts[at])
        return joined(parts)

    def _stretch(self, address: Term, size: int) -> Stretch:
        root, low, high = self._split(address)
        if root is not None and low == high:
            address = terms.make("add", 64, root, terms.constant(low, 64))
        return Stretch(address, size, root, low, high)

    def _split(self, term: Term) -> tuple[Term | None, int, int]:
        """A value that fails its guard does not matter, since the program has stopped there."""
        is_narrow = term.high - term.low < _WIDEST_INDEX
        if term.operator == "add":
            (first, *ours), (second, *theirs) = map(self._split, term.operands)
            if (first is None) != (second is None):
                return first or second, ours[0] + theirs[0], ours[1] + theirs[1]
        if term.operator == "inside" and not is_narrow:
            return self._split(term.operands[0])
        return (None, term.low, term.high) if is_narrow and term not in self._roots else (term, 0, 0)

    def _may_overlap(self, a: Stretch, b: Stretch) -> bool:
        if a.root is b.root:
            return a.low < b.high + b.size and b.low < a.high + a.size
        a, b = (b, a) if b.root in self._roots else (a, b)
        low, high = (b.low + b.root.low, b.high + b.root.high) if b.root else (b.low, b.high)
        # The two overlap only if the root of the first lies between these.
        least, most = low - a.high - a.size + 1, high + b.size - 1 - a.low
        if a.root is not None and a.root in self._roots:
            values = self._roots[a.root]
            return bisect_left(values, least) < bisect_left(values, most + 1)
        return least <= (a.root.high if a.root else 0) and (a.root.low if a.root else 0) <= most
