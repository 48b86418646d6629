"""The soft PLC as the runner of a project's suites."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from plc_sim.engines import choose_engine
from plc_sim.link import entries
from plc_sim.syntax import tree
from plc_sim.testing.running import RunResult
from seeder.faults.model import Fault
from seeder.languages.interface import Document, Progress
from seeder.languages.plc.project import PlcProject
from seeder.languages.plc.simulated import SimulatedSubject
from seeder.runners.interface import INVALID, Coverage, Failure, FailureGroup, FaultRun, Runner, TestOutcome
from seeder.runners.soft_plc.own_faults import group_failures
from seeder.runners.soft_plc.runs import SoftPlcRuns, describe, is_blocked, refuse_if_nothing_ran


class SoftPlcRunner(Runner):
    confines_suites = can_recall = True

    def __init__(self, project: PlcProject) -> None:
        self.project = project
        self.engine = choose_engine(project.options.engine)
        self.runs = SoftPlcRuns(project, self.engine)
        # All that the subject learns of the suites is their entries, cycle times and the names of their plant models.
        driven = [test.entry for test in self.runs.tested.tests]
        drives: set[tuple[str, int | None]] = {(entry.name, entry.cycle) for entry in driven}
        if project.options.entry == "*":
            drives |= {("", cycle) for _, cycle in drives} or {("", project.cycle)}
        elif not drives:
            drives = {(entries.find_entry(self.runs.tested.program, project.options.entry).name, project.cycle)}
        plants = {entry.plant.scope.name for entry in driven if entry.plant}
        self.subject = SimulatedSubject(project, sorted(drives), self.engine, plants)

    def documents(self) -> Sequence[Document]:
        return self.project.documents()

    def doubts(self) -> Sequence[str]:
        return self.project.doubts()

    def try_suites(self) -> None:
        self.test_outcomes()

    def test_outcomes(self) -> tuple[TestOutcome, ...]:
        results = [covered.result for covered in self.runs.original]
        refuse_if_nothing_ran(self.runs.tested, results)
        return tuple(map(outcome_of, results))

    def failure_groups(self) -> Sequence[FailureGroup]:
        return group_failures(self.runs, self.subject.candidates)

    def run_faults(self, faults: Sequence[Fault], progress: Progress | None = None) -> Sequence[FaultRun]:
        done = []
        for run in self.runs.on_faults(faults, rebuild=self.project.options.rebuild):
            done.append(run)
            if progress:
                progress(1)
        return done

    def first_detections(self, faults: Sequence[Fault]) -> Iterator[FaultRun | None]:
        return (None if run is INVALID else run for run in self.runs.on_faults(faults, every_suite=False))

    def recalled(self, basis: str, found_by: Failure | None) -> tuple[str, Failure | None] | None:
        return self.runs.bases.recalled(basis, found_by)

    def coverage(self) -> Coverage:
        runs = self.runs
        reached = {site for covered in runs.original for site in covered.sites}
        taken = {way for covered in runs.original for way in covered.branches}
        sites = {site.node: site.number for site in runs.tested.program.symbols.sites.all if site.kind != "start"}
        statements = branches = branches_taken = 0
        never_run = defaultdict(list)
        for scope, (_, seeded) in self.subject.selection.points.items():
            for point in (point for point in seeded if not point.is_declaration):
                node, whole = point.node, point.holder
                statements += 1
                if sites.get(node.condition if isinstance(node, tree.Arm) else node) not in reached:
                    never_run[scope.source.name].append(node.start)
                fork = whole if isinstance(whole, tree.If) and node is whole.arms[0] else node
                if isinstance(fork, tree.If | tree.Case):
                    ways = len(tree.bodies(fork))
                    branches += ways
                    branches_taken += sum((sites.get(fork), way) in taken for way in range(ways))
        return Coverage(statements, statements - sum(map(len, never_run.values())), branches, branches_taken, never_run)


def outcome_of(result: RunResult) -> TestOutcome:
    test, is_stopped = result.test, is_blocked(result)
    failures = tuple(describe(test, failure) for failure in (result.failures[:-1] if is_stopped else result.failures))
    return TestOutcome(
        test.suite,
        test.name,
        test.requirement,
        ("failed" if failures else "skipped") if is_stopped else result.status,
        failures,
        str(result.failures[-1]) if is_stopped else result.note,
        unreviewed=test.unreviewed,
        stopped=is_stopped,
        digest=test.digest,
    )
