"""What tests show on the original, and from that, what counts as finding a fault. The same for every kind of suite.

A fault is found by a check that holds on the original, or by a stop where the original has none.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

from plc_sim.ir import nodes as ir
from plc_sim.testing import running
from plc_sim.testing.machine import Machine
from plc_sim.testing.running import FailedCheck, RunnableTest, RunResult
from plc_sim.testing.st import coded, rejoining
from plc_sim.testing.st.coded import CodedTest, GatedRun
from plc_sim.testing.st.log import LoggedTest

#: With a fault, a test that loops may take so many times the passes that it takes on the original.
_PATIENCE = 10
#: A part with so many loop passes takes longer than comparing the memory does.
_LONG_PART = 1_000_000

#: About how many statements each routine runs.
Workload = Mapping[ir.Routine, int]


@dataclass(frozen=True)
class Covered:
    """A test's result on the original, with what it ran."""

    result: RunResult
    sites: frozenset[int]
    #: The site of an IF or a CASE, and a way through it.
    branches: frozenset[tuple[int, int]]


class Detection(NamedTuple):
    """A test's failure on a fault. If the failure is code that cannot be simulated, nothing was found."""

    test: RunnableTest
    failure: FailedCheck

    @property
    def is_blocked(self) -> bool:
        return self.failure.trap is not None and self.failure.trap.kind == "blocked"


@dataclass(frozen=True, eq=False)
class ScenarioBaseline:
    test: RunnableTest
    results: list[RunResult]
    sites: frozenset[int]
    workload: Workload

    @property
    def cost(self) -> int:
        return self.results[0].scans

    @cached_property
    def detector(self) -> running.Detector:
        return running.detector(self.results[0], self.test)

    def rerun(self, machine: Machine, mutant: int) -> list[RunResult]:
        return self.test.results(machine, mutant)

    def bound_to(self, test: RunnableTest) -> ScenarioBaseline | None:
        """For the same test of a rebuilt program, if it still fits."""
        return replace(self, test=test) if len(test.checks) == len(self.test.checks) else None


@dataclass(frozen=True)
class _Evidence:
    """What one run of the original lets a fault be found by."""

    gates: frozenset[int]
    #: The tests that pass, in which every assertion counts; and of the others, the assertions that hold.
    passing: frozenset[str]
    passed_checks: frozenset[tuple[str, str, int]]
    #: The tests that finish, and the gates in which a stop counts. Both are empty if the original stops.
    finishing: frozenset[str]
    stopping: frozenset[int]
    is_flawless: bool


@dataclass(frozen=True, eq=False)
class CodedBaseline:
    """What one part of a test in ST does on the original."""

    test: CodedTest
    results: list[RunResult]
    sites: frozenset[int]
    gates: frozenset[int]
    evidence: list[_Evidence]
    cost: int
    workload: Workload
    #: Only a long part that passes has one.
    beginning: rejoining.Beginning | None = None

    @property
    def fuel(self) -> int:
        return min(self.test.fuel, max(ir.WATCHDOG, _PATIENCE * self.cost))

    def rerun(self, machine: Machine, mutant: int) -> list[RunResult]:
        made = coded.attempts(machine, self.test, self.gates, self.fuel, mutant)
        return [result for _, result in coded.in_order(made)]

    def runner(self, evidence: _Evidence) -> rejoining.Runner:
        return partial(self.test.run, gates=evidence.gates, fuel=self.fuel, stops=True)

    def bound_to(self, test: RunnableTest) -> CodedBaseline | None:
        if not isinstance(test, CodedTest):
            return None
        before, after = ([(g.scope.source.name, g.node.start) for g in t.instruments.gates] for t in (self.test, test))
        return replace(self, test=test, beginning=None) if before == after else None


Baseline = ScenarioBaseline | CodedBaseline


def observe(machine: Machine, test: RunnableTest) -> tuple[list[Covered], list[Baseline]]:
    """Run a test on the original, in a build with probes."""
    if isinstance(test, CodedTest):
        return _observe_coded(machine, test)
    result = running.run_test(machine, test)
    sites, branches, workload = _coverage(machine)
    return [Covered(result, sites, branches)], [ScenarioBaseline(test, [result], sites, workload)]


class _Coverage(NamedTuple):
    sites: frozenset[int]
    branches: frozenset[tuple[int, int]]
    workload: Workload


def _coverage(machine: Machine) -> _Coverage:
    probes, passed = machine.image.probes, machine.take_probes()
    sites = probes.sites_among(passed)
    ways = ((site, way) for site in sites for way, probe in enumerate(probes.branches.get(site, ())) if passed[probe])
    return _Coverage(sites, frozenset(ways), probes.work_among(passed))


def _observe_coded(machine: Machine, test: CodedTest) -> tuple[list[Covered], list[Baseline]]:
    """The results are those of all tests together. Faults meet only the parts, less the suites that prove nothing.

    That holds only where a part gives the same results alone.
    """
    together = coded.attempts(machine, test, test.gates, test.fuel)
    whole = _coverage(machine)
    pairs = coded.in_order(together)
    proving = {case.gate for case, result in pairs if result.status != "skipped"}
    # A test with no assertion may still drive what another of its suite checks.
    checking = {case.suite for case, _ in pairs if case.gate in proving}
    idle = {case.gate for case, _ in pairs if case.suite not in checking} - proving
    runs = []
    for part in (part for part in test.parts if part & proving) if idle or len(test.parts) > 1 else ():
        for gates in dict.fromkeys([part - idle, part]):
            alone = coded.attempts(machine, test, gates, test.fuel)
            coverage = _coverage(machine)
            if _story(coded.in_order(alone)) == _story([pair for pair in pairs if pair[0].gate in gates]):
                runs.append((gates, alone, coverage))
                break
        else:
            runs = []
            break
    if not runs or any(not case.gate for case, _ in pairs):
        runs = [(test.gates | {0}, together, whole)]
    reach = {gate: coverage for part, _, coverage in runs for gate in part}
    nothing = frozenset[int](), frozenset[tuple[int, int]]()
    covered = [
        Covered(coded.advised(result), *(nothing if result.status == "skipped" else reach[case.gate][:2]))
        for case, result in pairs
    ]
    return covered, [_baseline(machine, test, made, coverage) for _, made, coverage in runs]


def _story(pairs: Sequence[tuple[LoggedTest, RunResult]]) -> list[object]:
    return [(result.test.name, result.status, result.trap, case.finished, case.assertions) for case, result in pairs]


def _baseline(machine: Machine, test: CodedTest, made: list[GatedRun], coverage: _Coverage) -> CodedBaseline:
    evidence = [found for attempt in made if (found := _evidence(test, attempt))]
    results = [result for _, result in coded.in_order(made)]
    cost = max(each.log.passes for each in made)
    baseline = CodedBaseline(test, results, coverage.sites, made[0].gates, evidence, cost, coverage.workload)
    if cost <= _LONG_PART or not machine.image.moments.sites or [each.is_flawless for each in evidence] != [True]:
        return baseline
    return replace(baseline, beginning=rejoining.beginning_of(machine, baseline.runner(evidence[0])))


def _evidence(test: CodedTest, attempt: GatedRun) -> _Evidence | None:
    useful = [(case, result) for case, result in attempt.results if case.mark and not result.note]
    passing = frozenset(result.test.name for _, result in useful if not result.failures)
    passed_checks = frozenset(
        _key(test, case, each.mark)
        for case, result in useful
        for each in case.assertions
        if result.failures and not each.failed
    )
    ran_out = attempt.log.trap is None
    if not (passing or passed_checks or (useful and ran_out)):
        return None
    finishing = frozenset(result.test.name for case, result in useful if case.finished and ran_out)
    idle = {case.gate for case, _ in attempt.results} - {case.gate for case, _ in useful}
    stopping = (attempt.gates | {0}) - idle if ran_out else frozenset()
    is_flawless = ran_out and not any(result.failures for _, result in attempt.results)
    return _Evidence(attempt.gates, passing, passed_checks, finishing, stopping, is_flawless)


def _key(test: CodedTest, case: LoggedTest, number: int) -> tuple[str, str, int]:
    """A mark's number may differ in a rebuilt program, but its place cannot."""
    mark = test.mark(number)
    return coded.name_of(test, case), mark.scope.source.name, mark.offset


def detections(
    machine: Machine, baselines: Sequence[Baseline], mutant: int, shortcut: rejoining.Shortcut | None = None
) -> Iterator[Detection]:
    """The failures on a fault, lazily and in about the order given. Short, flawless parts of a test share one run."""
    joined: set[RunnableTest] = set()
    for baseline in baselines:
        if isinstance(baseline, ScenarioBaseline):
            if failure := baseline.detector(machine, mutant):
                yield Detection(baseline.test, failure)
            continue
        for evidence in baseline.evidence:
            if (
                shortcut
                and baseline.beginning
                and shortcut(baseline.beginning, baseline.runner(evidence), baseline.cost)
            ):
                continue
            if not evidence.is_flawless or baseline.fuel > ir.WATCHDOG:
                yield from _detect(machine, baseline.test, [evidence], baseline.fuel, mutant)
            elif baseline.test not in joined:
                joined.add(baseline.test)
                parts = [each for each in baselines if isinstance(each, CodedBaseline) and each.test is baseline.test]
                short = [part for part in parts if part.fuel <= ir.WATCHDOG]
                flawless = [found for part in short for found in part.evidence if found.is_flawless]
                yield from _detect(machine, baseline.test, flawless, ir.WATCHDOG, mutant)


def _detect(machine: Machine, test: CodedTest, parts: list[_Evidence], fuel: int, mutant: int) -> Iterator[Detection]:
    stops = all(part.is_flawless for part in parts)
    while parts:
        log = test.run(machine, [gate for part in parts for gate in part.gates], fuel, mutant, stops)
        if log is None:
            return
        failed = [(case, each) for case in log.cases for each in case.assertions if each.failed]
        for case, assertion in sorted(failed, key=lambda pair: pair[1].failed):
            key = _key(test, case, assertion.mark)
            if any(key[0] in part.passing or key in part.passed_checks for part in parts):
                yield Detection(replace(test, name=key[0]), coded.failure_of(test, assertion))
                return
        if stops and failed:
            stops = False
            continue
        if log.trap is None:
            hung = (result for case, result in coded.results_in(test, log) if not case.finished)
            for result in hung:
                if any(result.test.name in part.finishing for part in parts):
                    yield Detection(result.test, result.failures[-1])
                    break
            return
        if any(log.gate in part.stopping for part in parts):
            only = {log.gate, *test.dependants.get(log.gate, ())} if log.gate else None
            stopped = [result for _, result in coded.results_in(test, log, only) if result.trap]
            yield Detection(_known(stopped, parts, test, log.gate), stopped[0].failures[-1])
            if log.trap.kind != "blocked":
                return
        parts = [part for part in parts if log.gate and log.gate not in part.gates]


def _known(stopped: list[RunResult], parts: list[_Evidence], test: CodedTest, gate: int) -> RunnableTest:
    """A stop may come before a test has its name. It is then credited to a test that the original runs there."""
    near = [part for part in parts if gate in part.stopping]
    checked = (key[0] for part in near for key in part.passed_checks)
    names = sorted([*checked, *(name for part in near for name in (*part.passing, *part.finishing))])
    named = (result.test for result in stopped if result.test.name in names)
    return next(named, replace(test, name=names[0]) if names else stopped[0].test)
