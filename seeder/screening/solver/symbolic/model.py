"""One scan of an entry as terms: what each cell becomes, given the cells before it and what is set from outside."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from plc_sim.ir import nodes as ir
from plc_sim.link import linker
from plc_sim.link.patches import FaultPatch
from plc_sim.model import types
from plc_sim.testing.signals import Signal
from seeder.screening.search import domains
from seeder.screening.search.harness import SearchHarness
from seeder.screening.solver.logic import terms, walks
from seeder.screening.solver.logic.arithmetic import signed
from seeder.screening.solver.logic.term import Range, Term, hull, range_of, whole_range
from seeder.screening.solver.logic.terms import FALSE, TRUE
from seeder.screening.solver.logic.walks import Substitution
from seeder.screening.solver.symbolic import operators
from seeder.screening.solver.symbolic.cells import SCANS, STACK, Cells, MemoryCell, Unmodelled
from seeder.screening.solver.symbolic.execution import Execution
from seeder.screening.solver.symbolic.memory import LOST, STOPPED, SymbolicMemory, TooLarge
from seeder.screening.solver.symbolic.ranges import lasting_ranges

#: About so many statements of the IR may run in a scan and in a cold start, with all loops unrolled.
_SCAN_STEPS, _START_STEPS = 50_000, 150_000
#: The terms of the largest scan that gets a model.
_MOST_TERMS = 20_000
#: A scan is run again when it changes an address that was taken as fixed.
_MOST_RUNS = 6


@dataclass
class Scan:
    """Of the original or of a fault."""

    #: The cells that are not zero after a cold start.
    start: Mapping[MemoryCell, int]
    #: The values that steady cells can have, where that is not just the one from the start.
    steady: dict[MemoryCell, Range]
    written: dict[MemoryCell, Term] = field(default_factory=dict)
    stopped: Term = FALSE
    lost: Term = FALSE
    #: The condition that is checked after the scan is false.
    denied: Term = FALSE
    #: The conditions under which each site runs.
    sites: Mapping[int, list[Term]] = field(default_factory=dict)


@dataclass(frozen=True)
class Input:
    """In each scan it takes `value` if `is_set`, and otherwise keeps what it has."""

    signal: Signal
    is_set: Term
    value: Term


class ScanModel:
    """Raises Unmodelled or TooLarge for a program that has none."""

    def __init__(self, harness: SearchHarness, then: ir.Routine | None = None, room: int = 1) -> None:
        """`then` checks a condition after each scan. With one, nothing but the harness's inputs is set from outside.

        The scan may be `room` times as large as usual.
        """
        only_inputs = then is not None
        self.harness, self._then, self._room = harness, then, room
        program = harness.tested.program
        self._starts = linker.needed_starts(program, [harness.entry.scan, harness.entry.named, *filter(None, [then])])
        self.cells = Cells(program)
        self._most_scans = ir.I64.range[1] // harness.entry.cycle
        self.inputs = [_input(index, signal, harness.entry.cycle) for index, signal in enumerate(harness.inputs)]
        self._outputs = {leaf.address + byte for leaf in harness.leaves for byte in range(leaf.size)}
        self._given = self._with_inputs()
        self._is_open: Callable[[MemoryCell], bool] = lambda cell: not only_inputs and cell.is_global
        start, self._start_sites = self._cold_start(None)
        self._settle(start, {})
        if not only_inputs:
            changing = {cell for cell, known in self.ranges.items() if not _is_only(known, cell, start)}
            self._is_open = lambda cell: cell.is_global or cell not in changing
            self._settle(start, self.original.steady)

    def _settle(self, start: Mapping[MemoryCell, int], steady: Mapping[MemoryCell, Range]) -> None:
        self.original = scan = self._scan(start, steady, None)
        #: The terms of one scan.
        self.size = sum(1 for _ in walks.below([scan.stopped, *scan.written.values()]))
        if self.size > self._room * _MOST_TERMS:
            raise TooLarge
        if scan.lost is TRUE:
            raise Unmodelled
        self.in_first_scan = self.from_start(scan)
        step = {cell: self.after(scan, cell) for cell in (*scan.written, *self._given)}
        first = {cell: self.in_first_scan(value) for cell, value in step.items()}
        #: They hold after each scan of the original.
        self.ranges: Mapping[MemoryCell, Range] = lasting_ranges(first, step, self._within)
        self.in_later_scan = self._within(self.ranges)

    def _within(self, ranges: Mapping[MemoryCell, Range]) -> Substitution:
        return self.substitution(lambda cell: self._kept(cell, ranges))

    def substitution(
        self, value_of: Callable[[MemoryCell], Term], done: Mapping[Term, Term] | None = None
    ) -> Substitution:
        named = self.cells.named
        return Substitution(lambda each: value_of(named[each.name]) if each.name in named else each, done)

    def from_start(self, scan: Scan) -> Substitution:
        return self.substitution(lambda cell: terms.constant(scan.start.get(cell, 0), cell.width))

    def kept(self, cell: MemoryCell) -> Term:
        """What the original has in a cell after any number of scans but none."""
        return self._kept(cell, self.ranges)

    def _kept(self, cell: MemoryCell, ranges: Mapping[MemoryCell, Range]) -> Term:
        if cell is SCANS:
            return terms.unknown(cell.name, cell.width, Range(1, self._most_scans))
        if cell in ranges or self.is_open(cell):
            return terms.unknown(cell.name, cell.width, ranges.get(cell) or self._open_range(cell))
        return terms.constant(self.original.start.get(cell, 0), cell.width)

    def _open_range(self, cell: MemoryCell) -> Range | None:
        return Range(0, 1) if cell.type is types.BOOL and self.original.start.get(cell, 0) <= 1 else None

    def is_open(self, cell: MemoryCell) -> bool:
        """It is no input, but an HMI or a test may well set it: it is global, or the program never changes it."""
        return cell not in self._given and cell.is_users and self._is_open(cell)

    def is_input(self, cell: MemoryCell) -> bool:
        return cell in self._given or self.is_open(cell)

    def is_output(self, cell: MemoryCell) -> bool:
        is_watched = not self._outputs.isdisjoint(range(cell.address, cell.address + cell.size))
        return is_watched or cell.goes_to_library or (cell.is_users and cell.is_global)

    def after(self, scan: Scan, cell: MemoryCell) -> Term:
        if cell is SCANS:
            count = self._unknown(scan, cell)
            last = terms.constant(self._most_scans, 64)
            return terms.choice(terms.equal(count, last), last, terms.make("add", 64, count, terms.constant(1, 64)))
        return scan.written.get(cell) or self._before(scan, cell)

    def _unknown(self, scan: Scan, cell: MemoryCell) -> Term:
        if cell is SCANS:
            return terms.unknown(cell.name, cell.width, Range(0, self._most_scans))
        if cell.is_steady and cell not in scan.steady:
            return terms.constant(scan.start.get(cell, 0), cell.width)
        return terms.unknown(cell.name, cell.width, scan.steady.get(cell))

    def _before(self, scan: Scan, cell: MemoryCell) -> Term:
        if cell in self._given:
            return self._given[cell]
        if not self.is_open(cell):
            return self._unknown(scan, cell)
        value = terms.unknown(f"to {cell.name}", 1 if cell.type is types.BOOL else cell.width)
        is_set = terms.unknown(f"set {cell.name}", 1)
        return terms.choice(is_set, terms.resized(value, cell.width), self._unknown(scan, cell))

    def _with_inputs(self) -> dict[MemoryCell, Term]:
        memory = SymbolicMemory(self.cells, lambda cell: terms.unknown(cell.name, cell.width), _SCAN_STEPS)
        for each in self.inputs:
            signal, width = each.signal, 8 * each.signal.size
            value = terms.resized(each.value, width)
            if signal.shift is not None:
                others = terms.make(
                    "and", width, memory.read(signal.address, signal.size), terms.constant(~signal.mask, width)
                )
                value = terms.make(
                    "or", width, others, terms.make("shl", width, value, terms.constant(signal.shift, width))
                )
            memory.write(signal.address, value, each.is_set)
        return _cells_in(memory)

    def _cold_start(self, patch: FaultPatch | None) -> tuple[dict[MemoryCell, int], set[int]]:
        memory = SymbolicMemory(self.cells, lambda cell: terms.constant(0, cell.width), self._room * _START_STEPS)
        execution = Execution(memory, terms.constant(0, 64), patch)
        for routine in self._starts:
            execution.run(routine)
        if memory.values[STOPPED] is not FALSE:
            raise Unmodelled
        return {cell: value.detail for cell, value in _cells_in(memory).items() if value.detail}, set(execution.sites)

    def _scan(
        self, start: Mapping[MemoryCell, int], steady: Mapping[MemoryCell, Range], patch: FaultPatch | None
    ) -> Scan:
        scan = Scan(start, {cell: hull(known, _only(cell, start)) for cell, known in steady.items()})
        clock = terms.make("mul", 64, self._unknown(scan, SCANS), terms.constant(self.harness.entry.cycle, 64))
        for _ in range(_MOST_RUNS):
            memory = SymbolicMemory(self.cells, lambda cell: self._before(scan, cell), self._room * _SCAN_STEPS)
            execution = Execution(memory, clock, patch)
            execution.run(self.harness.entry.scan)
            if self._then:
                later = terms.make("mul", 64, self.after(scan, SCANS), terms.constant(self.harness.entry.cycle, 64))
                Execution(memory, later).run(self._then)
            written = _cells_in(memory)
            known = {cell: scan.steady.get(cell) or _only(cell, start) for cell in written if cell.is_steady}
            wider = {cell: hull(old, range_of(written[cell])) for cell, old in known.items()}
            if wider == known:
                stopped, lost = memory.values[STOPPED], memory.values[LOST]
                denied = terms.negated(operators.is_set(memory.read(ir.ANSWER, 1))) if self._then else FALSE
                return replace(scan, written=written, stopped=stopped, lost=lost, denied=denied, sites=execution.sites)
            changed = {cell: new for cell, new in wider.items() if new != known[cell]}
            scan.steady |= {cell: new if new.options else whole_range(cell.width) for cell, new in changed.items()}
        raise TooLarge

    def faulty(self, patch: FaultPatch) -> Scan:
        original = self.original
        start = original.start if self._start_sites.isdisjoint(patch.patches) else self._cold_start(patch)[0]
        if start == original.start and original.sites.keys().isdisjoint(patch.patches):
            return original
        return self._scan(start, original.steady, patch)

    def read_by(self, scans: Sequence[Scan], roots: Iterable[Term]) -> list[MemoryCell]:
        """The cells on which these terms depend, in this scan or through earlier ones. The nearest come first."""

        def cell_of(term: Term) -> MemoryCell | None:
            return self.cells.named.get(term.name) if term.operator == "unknown" else None

        def inner(term: Term) -> Sequence[Term]:
            return [self.after(scan, cell) for scan in scans] if (cell := cell_of(term)) else term.operands

        return list(dict.fromkeys(filter(None, map(cell_of, walks.nearest(roots, inner)))))


def _cells_in(memory: SymbolicMemory) -> dict[MemoryCell, Term]:
    found = ((key, value) for key, value in memory.values.items() if isinstance(key, MemoryCell))
    return {cell: value for cell, value in found if ir.FIRST_ADDRESS <= cell.address < STACK}


def _only(cell: MemoryCell, start: Mapping[MemoryCell, int]) -> Range:
    return range_of(terms.constant(start.get(cell, 0), cell.width))


def _is_only(known: Range, cell: MemoryCell, start: Mapping[MemoryCell, int]) -> bool:
    return known.low == known.high == signed(start.get(cell, 0), cell.width)


def _input(index: int, signal: Signal, cycle: int) -> Input:
    """It takes any value of its type, or of its declared range."""
    type_ = signal.type
    width = 1 if type_ is types.BOOL else 8 * (signal.size if signal.shift is None else type_.size)
    value = terms.unknown(f"to input {index}", width)
    declaration = signal.variables[-1].declaration if signal.variables else None
    is_ranged = isinstance(type_, types.Subrange) or (declaration is not None and "range" in declaration.attributes)
    domain = domains.domain_of(signal, domains.Constants([], {}, []), cycle) if is_ranged else None
    if isinstance(type_, types.ScalarType) and domain and domain.is_ordered:
        ends = (domain.at(end) if type_.scalar.is_real else end for end in (domain.low, domain.high))
        low, high = (operators.literal(type_.scalar, end) for end in ends if not isinstance(end, str))
        if type_.scalar.is_real or low.low > high.low or low is high:
            above, under = (operators.compare(r, type_.scalar, value, end) for r, end in ((">=", low), ("<=", high)))
            value = terms.choice(terms.both(above, under), value, low)
        else:
            value = terms.unknown(value.name, width, Range(low.low, high.low))
    return Input(signal, terms.unknown(f"set input {index}", 1), value)
