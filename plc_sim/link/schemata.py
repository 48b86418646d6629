"""Mutant schemata: putting all faults of a routine behind a switch, and adding probes."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Literal

from plc_sim.ir import build, nodes as ir, walk
from plc_sim.link import workload
from plc_sim.link.patches import FaultPatch

#: `calls` counts the calls of each routine. `coverage` counts its work, and marks sites and branches.
#: `distance` marks those too, and how near each comparison came to turning.
Probing = Literal["none", "calls", "coverage", "distance"]

#: Each side of a comparison has so many marks for the distance, one for each power of two.
_STEPS = 48
_SMALLEST_EXPONENT = 1023 - 14


@dataclass
class Probes:
    """Each probe is a byte that becomes 1 when it is passed."""

    count: int = 0
    sites: dict[int, int] = field(default_factory=dict)
    #: For the site of each IF and CASE, the probe of each way through it.
    branches: dict[int, list[int]] = field(default_factory=dict)
    #: The probes that grade a distance. All others tell only which way the program went.
    grades: list[range] = field(default_factory=list)
    #: For each routine, eight bytes that count its work.
    counters: dict[ir.Routine, int] = field(default_factory=dict)

    def new(self, count: int = 1) -> int:
        self.count += count
        return self.count - count

    def sites_among(self, passed: bytes) -> frozenset[int]:
        return frozenset(site for site, probe in self.sites.items() if passed[probe])

    def work_among(self, passed: bytes) -> dict[ir.Routine, int]:
        counts = ((routine, int.from_bytes(passed[at : at + 8], "little")) for routine, at in self.counters.items())
        return {routine: count for routine, count in counts if count}

    def counter_of(self, routine: ir.Routine) -> int:
        if routine not in self.counters:
            self.new(-self.count % 8)
            self.counters[routine] = self.new(8)
        return self.counters[routine]


class SchemaBuilder:
    def __init__(self, mutants: Mapping[int, FaultPatch], probing: Probing) -> None:
        """Mutants are numbered from 1."""
        self.probes = Probes()
        self._probing = probing
        self._patches: dict[int | None, list[tuple[int, list[ir.Stmt] | ir.Test]]] = defaultdict(list)
        for number, mutant in mutants.items():
            for site, patch in mutant.patches.items():
                self._patches[site].append((number, patch))
        self._mutant = ir.Load(ir.U32, ir.Local(ir.Slot(None)))
        #: The faults in the last routine.
        self.met: set[int] = set()

    def routine(self, body: list[ir.Stmt], probed: bool = True) -> list[ir.Stmt]:
        self.met = set()
        probing, self._probing = self._probing, self._probing if probed else "none"
        switched = self._body(body, None)
        self._probing = probing
        if self.met:
            switched.insert(0, ir.Store(self._mutant.address, build.machine_word(ir.U32, ir.MUTANT)))
        return switched

    def counted(self, routine: ir.Routine, body: list[ir.Stmt]) -> list[ir.Stmt]:
        if self._probing not in ("calls", "coverage"):
            return body
        return workload.counting(body, self.probes.counter_of(routine), self._probing == "coverage")

    def _body(self, body: list[ir.Stmt], site: int | None) -> list[ir.Stmt]:
        switched: list[ir.Stmt] = []
        for statement in body:
            match statement:
                case ir.SiteCode():
                    switched += self._site(statement)
                case ir.Store():
                    switched += [*self._distances(statement.value), statement]
                case _:
                    switched.append(
                        walk.rebuilt(statement, partial(self._way, self._branches(statement, site), site), self._test)
                    )
        return switched

    def _site(self, site: ir.SiteCode) -> list[ir.Stmt]:
        mark = self._reached(site.number)
        body = self._body(site.body, site.number)
        patches = self._patches.get(site.number)
        if not patches:
            return mark + body
        self.met.update(number for number, _ in patches)
        cases = [([(number, number)], patch) for number, patch in patches if isinstance(patch, list)]
        return [*mark, ir.Switch(self._mutant, cases, body)]

    def _test(self, test: ir.Test) -> ir.Test:
        mark = self._reached(test.site)
        prelude = self._body(test.prelude, None) + self._distances(test.value)
        patches = self._patches.get(test.site)
        if not patches:
            return ir.Test(mark + prelude, test.value)
        self.met.update(number for number, _ in patches)
        answer = ir.Load(ir.U8, ir.Local(ir.Slot(None)))
        cases = [
            ([(number, number)], [*patch.prelude, ir.Store(answer.address, patch.value)])
            for number, patch in patches
            if isinstance(patch, ir.Test)
        ]
        return ir.Test(
            [*mark, ir.Switch(self._mutant, cases, [*prelude, ir.Store(answer.address, test.value)])], answer
        )

    def _reached(self, site: int | None) -> list[ir.Stmt]:
        if site is None or self._probing in ("none", "calls"):
            return []
        if site not in self.probes.sites:
            self.probes.sites[site] = self.probes.new()
        return [_mark(build.number(self.probes.sites[site]))]

    def _way(self, marks: Iterator[list[ir.Stmt]], site: int | None, body: list[ir.Stmt]) -> list[ir.Stmt]:
        return next(marks, []) + self._body(body, site)

    def _branches(self, statement: ir.Stmt, site: int | None) -> Iterator[list[ir.Stmt]]:
        """The probe of each way through an IF or a CASE."""
        is_probed = self._probing == "distance" or (self._probing == "coverage" and site is not None)
        if not (is_probed and isinstance(statement, ir.Branch | ir.Switch) and statement.written):
            return iter(())
        count = len(statement.arms if isinstance(statement, ir.Branch) else statement.cases) + 1
        first = self.probes.new(count)
        if site is not None:
            self.probes.branches[site] = list(range(first, first + count))
        return iter([[_mark(build.number(first + way))] for way in range(count)])

    def _distances(self, expression: ir.Expr) -> list[ir.Stmt]:
        """Expressions change nothing, so a probe can evaluate their operands once more."""
        if self._probing != "distance":
            return []
        marks: list[ir.Stmt] = []
        for comparison in _comparisons(expression):
            gap = build.binary("sub", build.convert(ir.F64, comparison.left), build.convert(ir.F64, comparison.right))
            top = ir.Load(ir.ADDRESS, ir.Local(ir.Slot(None)))
            exponent = build.binary("shr", build.binary("and", top, build.number(0x7FF0)), build.number(4))
            step = replace(top, address=ir.Local(ir.Slot(None)))
            within = build.smaller(build.larger(step, build.number(0)), build.number(_STEPS - 1))
            side = build.binary("shr", top, build.number(15))
            outcome = build.select(build.is_zero(exponent), build.number(2), side)
            first = self.probes.new(3 + 2 * _STEPS)
            self.probes.grades.append(range(first + 3, self.probes.count))
            marks += [
                ir.Store(build.number(ir.SCRATCH), gap, "machine"),
                ir.Store(top.address, build.convert(ir.ADDRESS, build.machine_word(ir.U16, ir.SCRATCH + 6))),
                ir.Store(step.address, build.add(exponent, -_SMALLEST_EXPONENT)),
                _mark(build.add(outcome, first)),
                _mark(build.add(build.add(within, build.times(side, _STEPS)), first + 3)),
            ]
        return marks


def _mark(probe: ir.Expr) -> ir.Stmt:
    return ir.Store(
        build.add(build.convert(ir.ADDRESS, build.machine_word(ir.U32, ir.PROBES)), probe), build.TRUE, "probe"
    )


def _comparisons(expression: ir.Expr) -> Iterator[ir.Compare]:
    match expression:
        case ir.Compare() | ir.Operation():
            if isinstance(expression, ir.Compare) and expression.written and expression.left.type.size > 1:
                yield expression
            yield from _comparisons(expression.left)
            yield from _comparisons(expression.right)
        case ir.Convert():
            yield from _comparisons(expression.operand)
        case ir.Select():
            yield from _comparisons(expression.condition)
