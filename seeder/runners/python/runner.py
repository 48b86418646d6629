"""The runner of a Python project's pytest suites and scenarios."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from hashlib import sha256
from importlib.metadata import distributions
from itertools import chain, groupby
from pathlib import PurePosixPath

from plc_sim.testing.digests import digest_of
from seeder.faults.model import Fault
from seeder.languages.interface import Document, Progress
from seeder.languages.python.entries import Entries
from seeder.languages.python.subject import PythonSubject, lines_of
from seeder.languages.python.workplace import Workplace
from seeder.runners.interface import INVALID, Coverage, Failure, FailureGroup, FaultRun, Runner, TestOutcome
from seeder.runners.python.detection import Detector
from seeder.runners.python.digests import pytest_digest
from seeder.runners.python.own_faults import group_failures
from seeder.runners.python.suites import Suites, suite_and_name


class PythonRunner(Runner):
    can_recall = True

    def __init__(self, subject: PythonSubject, entries: Entries, place: Workplace) -> None:
        self.project, self._subject, self._entries, self._place = subject.project, subject, entries, place
        self._suites = Suites(self.project, entries.scenarios, subject, place)
        self._unreviewed = {name for name, test in entries.scenarios.items() if test["unreviewed"]}

    def documents(self) -> Sequence[Document]:
        return self.project.documents()

    def before_screening(self) -> None:
        self._suites.check()

    def test_outcomes(self) -> tuple[TestOutcome, ...]:
        outcomes = []
        for test, covered in self._suites.original.tests.items():
            result, scenario = covered.result, self._entries.scenarios.get(test, {})
            outcome = TestOutcome(
                *suite_and_name(test),
                scenario.get("requirement"),
                "passed",
                result.failures,
                result.note,
                unreviewed=test in self._unreviewed,
                stopped=result.stopped,
                digest=scenario.get("digest") or pytest_digest(self.project, test, covered.data),
            )
            if result.failures:
                outcome = replace(outcome, status="failed" if result.failures[-1].kind == "check" else "error")
            outcomes.append(replace(outcome, status="skipped") if result.status == "skipped" else outcome)
        return tuple(outcomes)

    def failure_groups(self) -> Sequence[FailureGroup]:
        return group_failures(self.project, self._subject, self._suites, self._place)

    def run_faults(self, faults: Sequence[Fault], progress: Progress | None = None) -> Sequence[FaultRun]:
        detector = Detector(self._suites, self._subject, self._unreviewed, thorough=True)
        runs = []
        for run in self._place.each(detector.run, faults):
            runs.append(run or INVALID)
            if progress:
                progress(1)
        # A test that proved flaky on a later seed loses what it earned on the earlier ones.
        flaky = set(map(suite_and_name, detector.flaky))
        return [replace(r, detections=tuple(d for d in r.detections if (d.suite, d.test) not in flaky)) for r in runs]

    @cached_property
    def _detector(self) -> Detector:
        return Detector(self._suites, self._subject, self._unreviewed, thorough=False)

    def first_detections(self, faults: Sequence[Fault]) -> Iterator[FaultRun | None]:
        lines = (list(line) for _, line in groupby(faults, lambda fault: (fault.file, fault.line)))
        runs = chain.from_iterable(self._place.each(self._detector.run_neighbours, lines))
        # A time-out or a crash may not come again.
        return (replace(r, basis=self._basis(next(iter(r.detections), None))) if r and not r.error else r for r in runs)

    def recalled(self, basis: str, found_by: Failure | None) -> tuple[str, Failure | None] | None:
        return (basis, found_by) if basis == self._basis(found_by) else None

    def _basis(self, found_by: Failure | None) -> str:
        """A missed fault rests on all files. A found one rests on its test, and on the files that are no suites."""
        files, others, tests = self._hashes
        if found_by is None:
            return files
        test = tests.get((found_by.suite, found_by.test))
        content = self.project.all_files.get(self.project.surroundings.name(self.project.root / found_by.file), b"")
        line = content.splitlines()[found_by.line - 1 : found_by.line]
        return digest_of(others, test and (test.digest, test.status, test.unreviewed and files), repr(line))[:24]

    @cached_property
    def _hashes(self) -> tuple[str, str, dict[tuple[str, str], TestOutcome]]:
        """Of all files, and of those that are no suites. Both have the installed packages in them."""
        tests = {(test.suite, test.name): test for test in self.test_outcomes()}
        project = self.project
        suites = {project.surroundings.name(project.root / suite) for suite, _ in tests}
        code = {name: content for name, content in project.all_files.items() if name.endswith(".py")}
        # A suite that another file may import is no longer only its own tests' concern.
        suites = {
            suite
            for suite in suites
            if not any(PurePosixPath(suite).stem.encode() in text for name, text in code.items() if name != suite)
        }
        installed = sorted(f"{each.name} {each.version}" for each in distributions())
        files = sorted((name, sha256(content).hexdigest()) for name, content in project.all_files.items())
        others = [each for each in files if each[0] not in suites]
        return digest_of(installed, files)[:24], digest_of(installed, others), tests

    def coverage(self) -> Coverage:
        original = self._suites.original
        following = defaultdict(set)
        for file, line, after in original.on_import.union(*(covered.arcs for covered in original.tests.values())):
            following[file, line].add(after)
        never_run = defaultdict(list)
        branches = taken = 0
        for statement in self._subject.statements:
            ways = {after for line in lines_of([statement]) for after in following.get(line, ())}
            if not ways:
                never_run[statement.file].append(statement.start)
            if statement.body is not None:
                branches += 2
                taken += len({after in statement.body for after in ways if after not in statement.lines})
        total = len(self._subject.statements)
        return Coverage(total, total - sum(map(len, never_run.values())), branches, taken, never_run)
