"""Running the suites on the program as it is."""

import time
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Literal, Unpack

from plc_sim.engines import Engine, choose_engine
from plc_sim.testing.running import FailedCheck, RunnableTest, RunResult
from plc_sim.testing.st.coded import CodedTest
from seeder import outputs
from seeder.api import arguments
from seeder.api.arguments import OnePath, Paths, ProgramOptions
from seeder.api.progress import Listener, Messages
from seeder.api.results import CommandResult
from seeder.languages.interface import TargetOptions
from seeder.languages.plc.project import PlcProject
from seeder.runners.soft_plc.runs import refuse_if_nothing_ran, results_of
from seeder.wording import count


@dataclass(frozen=True)
class FailureResult:
    """A check that did not hold, or the stop that ended a test."""

    kind: Literal["check", "runtime-error", "watchdog", "blocked"]
    file: str
    line: int
    message: str
    step: int
    scan: int
    seconds: float
    #: The message with its place, as the command prints it.
    text: str
    #: These three are None for a stop.
    subject: str | None = None
    expected: str | None = None
    actual: str | None = None
    #: For a stop in a drawing, such as `Main, rung 3`.
    place: str | None = None


@dataclass(frozen=True)
class TestResult:
    """One test. `error` means that the program stopped, and `skipped` that the test proves nothing."""

    suite: str
    name: str
    requirement: str | None
    unreviewed: bool
    status: Literal["passed", "failed", "error", "skipped"]
    #: Why it was skipped.
    note: str
    scans: int
    failures: tuple[FailureResult, ...]
    #: Where it begins in its suite.
    line: int


@dataclass(frozen=True)
class TestTotals:
    """How many tests have each status."""

    passed: int
    failed: int
    error: int
    skipped: int


@dataclass(frozen=True)
class TestRunResult(CommandResult):
    """The result of `run_tests`."""

    __test__ = False  # pytest must not collect it from a test file that imports it

    tests: tuple[TestResult, ...]
    totals: TestTotals
    scans: int
    run_seconds: float
    engine: str
    dialect: str

    def by_suite(self) -> dict[str, list[TestResult]]:
        suites: dict[str, list[TestResult]] = {}
        for test in self.tests:
            suites.setdefault(test.suite, []).append(test)
        return suites

    def to_json(self) -> dict[str, object]:
        """What `seeder test --json` prints."""
        return {
            "tests": list(map(_test_json, self.tests)),
            "suites": [{"suite": suite, **asdict(totals_of(own))} for suite, own in self.by_suite().items()],
            "totals": asdict(self.totals),
            **{name: getattr(self, name) for name in ("scans", "run_seconds", "engine", "dialect")},
        }


@arguments.as_input_errors()
def run_tests(
    sources: Paths,
    suites: Paths | None = None,
    *,
    suite: Paths | None = None,
    junit: OnePath | None = None,
    listener: Listener | None = None,
    **options: Unpack[ProgramOptions],
) -> TestRunResult:
    """Run test suites on the soft PLC, as `seeder test` does. A test that fails or stops raises nothing."""
    chosen, messages = arguments.target_options(options, ProgramOptions), Messages(listener)
    sources, suites = arguments.needed_sources(sources), arguments.needed_suites(arguments.paths_of(suites, suite))
    outputs.refuse_overwriting(arguments.paths_of(junit), [*sources, *suites, *chosen.stand_ins])
    messages.warn_of_fallback(chosen.engine)
    runner = SuiteRunner(sources, suites, chosen)
    tested = runner.tested
    messages.warn(*runner.project.doubts())
    engine = runner.engine
    started = time.perf_counter()
    results = results_of(engine, tested.tests, chosen.jobs)
    seconds = time.perf_counter() - started
    refuse_if_nothing_ran(tested, results)
    if errors := [error for error in tested.errors() if error.code != "not-st"]:
        messages.warn(f"The sources have {count(len(errors), 'error')}, which stop only the tests that reach them.")
    if junit is not None:
        from plc_sim.testing.junit import junit_xml

        outputs.write_output(Path(junit), junit_xml(results))
    tests = tuple(map(_test_result, results))
    return TestRunResult(
        ok=not any(test.failures for test in tests),
        warnings=messages.warnings,
        tests=tests,
        totals=totals_of(tests),
        scans=sum(test.scans for test in tests),
        run_seconds=seconds,
        engine=engine.name,
        dialect=tested.program.dialect.name,
    )


class SuiteRunner:
    """A program that is built once with all its suites. The pytest plugin runs its tests one at a time."""

    def __init__(self, sources: Sequence[Path], suites: Sequence[Path], options: TargetOptions) -> None:
        self.project = PlcProject.read(sources, suites, options)
        self.tested = self.project.tested()
        # Only a record needs the hashes of tests in ST, and they take time.
        self.tested.tests = [replace(t, code=None) if isinstance(t, CodedTest) else t for t in self.tested.tests]
        self._results: dict[RunnableTest, list[RunResult]] = {}

    @cached_property
    def engine(self) -> Engine:
        return self.tested.compile_original(choose_engine(self.project.options.engine), jobs=self.project.options.jobs)

    def results(self, test: RunnableTest) -> list[TestResult]:
        """Run one test, or one TcUnit project. As in `run_tests`, it is an error if no test checks anything."""
        own = self._run(test)
        if all(result.status == "skipped" for result in own):
            refuse_if_nothing_ran(self.tested, [result for each in self.tested.tests for result in self._run(each)])
        return list(map(_test_result, own))

    def _run(self, test: RunnableTest) -> list[RunResult]:
        if test not in self._results:
            self._results[test] = results_of(self.engine, [test])
        return self._results[test]


def totals_of(tests: Iterable[TestResult]) -> TestTotals:
    counted = Counter(test.status for test in tests)
    return TestTotals(counted["passed"], counted["failed"], counted["error"], counted["skipped"])


def _test_result(result: RunResult) -> TestResult:
    test = result.test
    failures = tuple(_failure_result(test.suite, failure) for failure in result.failures)
    return TestResult(
        test.suite,
        test.name,
        test.requirement,
        test.unreviewed,
        result.status,
        result.note,
        result.scans,
        failures,
        test.line,
    )


def _failure_result(suite: str, failure: FailedCheck) -> FailureResult:
    account = (str(failure), failure.step, failure.scan, failure.time / 1e9, failure.placed(suite))
    if check := failure.check:
        file = check.place.file if check.place else suite
        return FailureResult("check", file, check.line, *account, check.subject, check.expected, failure.actual)
    assert failure.trap is not None
    where = failure.trap.source.locate(failure.trap.offset)
    return FailureResult(failure.trap.kind, where.file, where.line, *account, place=where.place or None)


def _test_json(test: TestResult) -> dict[str, object]:
    fields = {name: value for name, value in vars(test).items() if name != "line"}
    return fields | {"failures": list(map(_failure_json, test.failures))}


def _failure_json(failure: FailureResult) -> dict[str, object]:
    return {name: value for name, value in vars(failure).items() if value is not None and name != "text"}
