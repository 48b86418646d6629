"""The suites on the original and on faults."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import TypeVar

from plc_sim.engines import Engine, compile_image
from plc_sim.errors import PlcError
from plc_sim.ir import nodes as ir
from plc_sim.link.patches import FaultPatch
from plc_sim.link.program import Program
from plc_sim.syntax.diagnostics import render
from plc_sim.testing import baselines, running
from plc_sim.testing.baselines import Baseline, Covered
from plc_sim.testing.machine import Machine, in_parallel
from plc_sim.testing.running import RunnableTest, RunResult
from plc_sim.testing.st.rejoining import Rejoining, Shortcut
from plc_sim.testing.test_program import TestProgram
from seeder.faults.model import Fault
from seeder.languages.plc.patching import BUILD_SIZE, Patches
from seeder.languages.plc.project import PlcProject
from seeder.runners.interface import INVALID, Failure, FaultRun
from seeder.runners.soft_plc.bases import Bases
from seeder.runners.soft_plc.builds import build_for, hot_in_rebuilt

T = TypeVar("T")


def is_blocked(result: RunResult) -> bool:
    return result.trap is not None and result.trap.kind == "blocked"


def refuse_if_nothing_ran(tested: TestProgram, results: Sequence[RunResult]) -> None:
    if results and all(map(is_blocked, results)):
        stops = {(result.trap.source, result.trap.offset) for result in results if result.trap}
        causes = [error for error in tested.errors() if (error.source, error.start) in stops]
        files = {error.source for error in causes}
        shown = [error for error in tested.errors() if error.source in files] or tested.errors()
        raise PlcError(render(shown) or str(results[0].failures[-1]))
    if tested.needs_checks and tested.tests and all(result.status == "skipped" for result in results):
        reason = f"'{results[0].test.name}' is skipped, as {results[0].note}" if results else "no suite calls TEST"
        raise PlcError(f"{tested.tests[0].suite}: error: no test checks anything; {reason}")


def results_of(engine: Engine, tests: Sequence[RunnableTest], jobs: int | None = None) -> list[RunResult]:
    """Tests of any kind of suite, on the original."""
    return [
        result for some in in_parallel(engine, lambda machine, t: t.results(machine), tests, jobs) for result in some
    ]


def describe(test: RunnableTest, failure: running.FailedCheck) -> Failure:
    if failure.check is not None:
        file = failure.check.place.file if failure.check.place else test.suite
        return Failure(test.suite, test.name, "check", str(failure), failure.check.subject, file, failure.check.line)
    assert failure.trap is not None and failure.trap.kind != "blocked"
    where = failure.trap.source.locate(failure.trap.offset)
    return Failure(test.suite, test.name, failure.trap.kind, str(failure), "", where.file, where.line)


class SoftPlcRuns:
    def __init__(self, project: PlcProject, engine: str) -> None:
        self._project, self._engine, self._jobs = project, engine, project.options.jobs
        self.tested = project.tested()

    @cached_property
    def patches(self) -> Patches:
        return Patches(self._project, self.tested.program)

    @cached_property
    def _observed(self) -> list[tuple[list[Covered], list[Baseline]]]:
        engine = self.tested.compile_original(self._engine, "coverage", self._jobs)
        return list(in_parallel(engine, baselines.observe, self.tested.tests, self._jobs))

    @cached_property
    def original(self) -> list[Covered]:
        return [covered for tests, _ in self._observed for covered in tests]

    @cached_property
    def baselines(self) -> list[Baseline]:
        """The parts of the suites that can run on their own."""
        return [baseline for _, parts in self._observed for baseline in parts]

    @cached_property
    def bases(self) -> Bases:
        return Bases(self.tested, self.baselines)

    def on_patches(
        self, patches: Sequence[FaultPatch], work: Callable[[Machine, int, FaultPatch], T], builds: float = 1
    ) -> Iterator[T]:
        """One build for all. It must give the original's results when no patch is switched on.

        There are so many `builds` like it, which share the routines that have no patch.
        """
        if not patches:
            return
        numbered = dict(enumerate(patches, 1))
        image, hot = build_for(self.tested, self.baselines, numbered, builds)
        engine = compile_image(image, self._engine, hot, jobs=self._jobs)
        self._confirm(engine)
        yield from in_parallel(
            engine, lambda machine, number: work(machine, number, numbered[number]), numbered, self._jobs
        )

    def _confirm(self, engine: Engine) -> None:
        reruns = in_parallel(engine, lambda machine, baseline: baseline.rerun(machine, 0), self.baselines, self._jobs)
        for baseline, again in zip(self.baselines, reruns, strict=True):
            if _gist(baseline.results) != _gist(again):
                raise RuntimeError(f"two builds of the original program disagree on '{baseline.results[0].test.name}'")

    def on_faults(self, faults: Sequence[Fault], every_suite: bool = True, rebuild: bool = False) -> Iterator[FaultRun]:
        """`rebuild` compiles each fault's edited text instead of switching it on."""
        # A seed that a reviewed test finds must be credited to that test.
        ordered = sorted(self.baselines, key=lambda each: (each.test.unreviewed, 0 if every_suite else each.cost))

        def run(
            rejoining: Rejoining, machine: Machine, number: int, patch: FaultPatch
        ) -> tuple[FaultRun, Iterable[ir.Routine]]:
            reaching = [baseline for baseline in ordered if not baseline.sites.isdisjoint(patch.patches)]
            machine.take_probes()
            done = _detect(reaching, machine, number, every_suite, rejoining.shortcut(machine, number, patch))
            return done, machine.image.probes.work_among(machine.take_probes())

        def based(run: FaultRun, entered: Iterable[ir.Routine], patch: FaultPatch | None) -> FaultRun:
            return (
                run
                if every_suite
                else replace(run, basis=self.bases.of(patch, entered, next(iter(run.detections), None)))
            )

        for first in range(0, len(faults), BUILD_SIZE):
            part = faults[first : first + BUILD_SIZE]
            prepared = [
                self._project.with_faults(fault) if rebuild else self.patches.unchecked(fault) for fault in part
            ]
            reached = [each for each in prepared if isinstance(each, FaultPatch) and self._is_reached(each)]
            switched = self.on_patches(reached, partial(run, Rejoining()), len(faults) / len(part))
            for each in prepared:
                if isinstance(each, FaultPatch):
                    yield based(*(next(switched) if self._is_reached(each) else (FaultRun(()), ())), each)
                elif each is None or (program := each.program() if rebuild else self.patches.compiled(each)) is None:
                    yield INVALID
                else:
                    yield based(self.on_rebuilt(program, ordered, every_suite), (), None)

    @cached_property
    def _sites_run(self) -> frozenset[int]:
        return frozenset[int]().union(*(baseline.sites for baseline in self.baselines))

    def _is_reached(self, patch: FaultPatch) -> bool:
        return not self._sites_run.isdisjoint(patch.patches)

    def on_rebuilt(self, edited: Program, ordered: list[Baseline], every_suite: bool = True) -> FaultRun:
        try:
            tested = self._project.tested(program=edited)
        except PlcError as error:
            return FaultRun((), f"a suite does not fit the program with this fault: {str(error).splitlines()[0]}")
        twins = dict(zip(self.tested.tests, tested.tests, strict=True))
        bound = [twin for baseline in ordered if (twin := baseline.bound_to(twins[baseline.test]))]
        if len(bound) < len(ordered):
            return FaultRun((), "a suite does not fit the program with this fault")
        image = tested.link()
        engine = compile_image(image, self._engine, hot_in_rebuilt(image, ordered), jobs=self._jobs)
        (run,) = in_parallel(engine, lambda machine, _: _detect(bound, machine, 0, every_suite), [0])
        return run


def _gist(results: Sequence[RunResult]) -> list[object]:
    """Where the watchdog fires depends on its limit, which for a test that loops follows from the original."""
    return [
        (result.test.name, ["watchdog" if f.trap and f.trap.kind == "watchdog" else str(f) for f in result.failures])
        for result in results
    ]


def _detect(
    reaching: Sequence[Baseline], machine: Machine, number: int, every_suite: bool, shortcut: Shortcut | None = None
) -> FaultRun:
    groups: dict[str, list[Baseline]] = {}
    for baseline in reaching:
        groups.setdefault(baseline.test.suite if every_suite else "", []).append(baseline)
    found, error = [], None
    for group in groups.values():
        for detection in baselines.detections(machine, group, number, shortcut):
            if not detection.is_blocked:
                found.append(describe(*detection))
                break
            assert detection.failure.trap is not None
            error = f"the fault leads into code that cannot be simulated: {detection.failure.trap.message}"
    return FaultRun(tuple(found), None if found else error)
