"""Running tests in a copy: pytest's and the scenarios, on the original or on one fault."""

from __future__ import annotations

import base64
import marshal
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from importlib.util import find_spec
from time import monotonic
from types import CodeType
from typing import Any, Literal

from seeder.errors import InputError
from seeder.faults.model import Fault
from seeder.languages.python.project import PythonProject
from seeder.languages.python.subject import Line, PythonSubject, last_word, lines_of, refuse
from seeder.languages.python.worker.naming import cases_by_function
from seeder.languages.python.workplace import LONG, ScratchCopy, Stage, Workplace, can_fork
from seeder.runners.interface import Failure
from seeder.scratch.processes import Event, time_limit

#: The suites run this often on the original. A test whose result changes is flaky.
_ORIGINAL_RUNS = 3
#: The watchdog lets a test run this many lines of the sources, and so many times what it runs on the original.
_SPARE_LINES, _LINES_FACTOR = 250_000, 100

#: Code that no test can run without noticing.
ALARM = "raise RuntimeError('seeder checks that the tests reach this code')"

#: After a failure: run nothing more, go on with the next suite, or go on.
Stop = Literal["first", "suite", ""]


@dataclass(frozen=True)
class PytestResult:
    #: `lost`: a crash or the clock ended it, which proves nothing.
    status: Literal["passed", "failed", "skipped", "lost"]
    failures: tuple[Failure, ...] = ()
    note: str = ""
    #: It failed before it started, on an import.
    on_loading: bool = False
    #: It began, and neither failed nor came to its end.
    stopped: bool = False


@dataclass(frozen=True)
class CoveredTest:
    """A test on the original."""

    result: PytestResult
    arcs: frozenset[tuple[str, int, int]]
    lines: frozenset[Line]
    #: It starts another process, in which nothing is traced.
    spawns: bool
    steps: int
    seconds: float
    #: The files other than code that it opens, or that are opened for all tests.
    data: frozenset[str]


@dataclass(frozen=True)
class OriginalRun:
    #: By id, in the order in which they run.
    tests: Mapping[str, CoveredTest]
    on_import: frozenset[tuple[str, int, int]]
    import_steps: int
    seconds: float
    #: Each test's number among the cases of its function.
    cases: Mapping[str, int]


@dataclass
class CodeVersion:
    """The code that a run of the tests is given. Its control is the original, run in the same way."""

    is_hot: bool
    files: Mapping[str, bytes] = field(default_factory=dict)
    patch: Event | None = None

    @property
    def control(self) -> CodeVersion:
        return CodeVersion(self.is_hot)


def suite_and_name(test: str) -> tuple[str, str]:
    suite, _, name = test.partition("::")
    return suite, name or suite


class Suites:
    def __init__(
        self, project: PythonProject, scenarios: Mapping[str, Any], subject: PythonSubject, place: Workplace
    ) -> None:
        self._project, self._scenarios, self._subject, self._place = project, scenarios, subject, place
        self._is_checked = False
        if project.pytest_suites and find_spec("pytest") is None:
            raise InputError('these suites need pytest, in the same environment as seeder: pip install "pytest>=8"')

    def check(self) -> None:
        """Load the suites and run no test, so that a slip in one is known before a round is on record."""
        if self._is_checked:
            return
        with self._place.copy() as copy:
            if self._project.pytest_suites:
                self._supplied(copy, {"tests": []})
            if self._scenarios:
                ending = last_word(copy.work("scan", {"task": "bind"}, lambda _: LONG))
                if ending["event"] != "done":
                    raise refuse(ending, copy.last_output)
        self._is_checked = True

    def _supplied(self, copy: ScratchCopy, job: Event) -> list[Event]:
        """Run pytest on the original, and again for as long as it looks for files that the copy lacks."""
        while True:
            started = monotonic()
            events = copy.work("cold", {**job, "spies": True}, _while_it_lasts)
            events[-1]["seconds"] = monotonic() - started
            troubles = (each.status == "failed" or each.stopped for each in _results(events).values())
            any_failed = any(troubles) or bool(_collected(events).get("unloadable"))
            if not self._project.surroundings.supply(last_word(events).get("missing", ()), any_failed):
                _refuse_unloadable(events, copy)
                return events

    @cached_property
    def original(self) -> OriginalRun:
        if self._scenarios:
            self.check()
        with self._place.copy() as copy:
            runs = [self._all_tests(copy, "cold", records=True)]
            runs += [self._all_tests(copy, "hot" if can_fork() else "cold", False) for _ in range(_ORIGINAL_RUNS - 1)]
            runs = _with_steady_names(runs, self._place.scratch.path.name)
            traced, results = runs[0], list(map(_results, [*runs[1:], runs[0]]))
            if not any(event.get("own") or event.get("spawns") or event.get("arcs") for event in traced):
                self._refuse_if_never_loaded(copy, results[-1])
        collected, tests = _collected(traced), {}
        for event in (event for event in traced if event["event"] == "result"):
            arcs = frozenset(map(tuple, event.get("arcs", ())))
            tests[event["id"]] = CoveredTest(
                _steady([run[event["id"]] for run in results if event["id"] in run]),
                arcs,
                frozenset((file, line) for file, _, line in arcs),
                bool(event.get("spawns")),
                event.get("steps", 0),
                event.get("seconds", 0),
                frozenset([*collected.get("opened", ()), *event.get("opened", ())]),
            )
        functions = cases_by_function(collected.get("tests", ())).values()
        return OriginalRun(
            tests,
            frozenset(tuple(arc) for event in traced for arc in event.get("on_import", ())),
            collected.get("steps", 0),
            sum(e.get("seconds", 0) for e in traced if e["event"] != "result") - sum(c.seconds for c in tests.values()),
            {test: number for cases in functions for number, test in enumerate(cases)},
        )

    def _refuse_if_never_loaded(self, copy: ScratchCopy, before: Mapping[str, PytestResult]) -> None:
        """Nothing was seen to load the sources, but `exec` or a new process may have."""
        broken = {source.name: ALARM.encode() for source in self._project.sources}
        events = copy.work("cold", {}, _while_it_lasts, broken)
        statuses = ([result.status for result in run.values()] for run in (before, _results(events)))
        if next(statuses) == next(statuses):
            raise InputError("no test imports the sources, so none could find a fault; check the paths and the suites")

    def _all_tests(self, copy: ScratchCopy, stage: Stage, records: bool) -> list[Event]:
        events = []
        if self._project.pytest_suites and records:
            events = self._supplied(copy, {"records": True})
        elif self._project.pytest_suites:
            events = copy.work(stage, {}, _while_it_lasts)
            _refuse_unloadable(events, copy)
        waiting = list(self._scenarios)
        while waiting:  # the watchdog ends the process
            started = monotonic()
            more = copy.work("scan", {"task": "scenarios", "tests": waiting, "records": True}, lambda _: LONG)
            more[-1]["seconds"] = monotonic() - started
            if not any(event["event"] in ("done", "stopped") for event in more):
                raise refuse(last_word(more), copy.last_output)
            waiting = waiting[len(_results(more)) :]
            events += more
        return events

    @cached_property
    def _imported_lines(self) -> set[Line]:
        return {(file, line) for file, _, line in self.original.on_import}

    def _is_global(self, fault: Fault) -> bool:
        """It acts on import, and so on every test."""
        touched = self._subject.touched(fault)
        in_one_function = len({each.function for each in touched}) == 1 and touched[0].function
        return not in_one_function or not self._imported_lines.isdisjoint(lines_of(touched))

    def reaching(self, fault: Fault) -> list[str]:
        lines, is_global = lines_of(self._subject.touched(fault)), self._is_global(fault)
        tests = self.original.tests.items()
        return [test for test, covered in tests if is_global or covered.spawns or not covered.lines.isdisjoint(lines)]

    def version(self, fault: Fault, code: CodeType) -> CodeVersion:
        files = self._subject.files_with(fault)
        if not can_fork() or self._is_global(fault):
            return CodeVersion(False, files)
        place = {"file": fault.file, "line": fault.line, "function": self._subject.touched(fault)[0].function}
        return CodeVersion(True, files, {**place, "code": base64.b64encode(marshal.dumps(code)).decode()})

    def run(
        self, copy: ScratchCopy, version: CodeVersion, tests: Sequence[str], stop: Stop, counts: bool
    ) -> dict[str, PytestResult]:
        """`counts` runs under the watchdog, which is slow. Without it, a late test is run again with it."""
        results: dict[str, PytestResult] = {}
        waiting = list(tests)
        while waiting:
            is_scan = waiting[0] in self._scenarios
            part = [test for test in waiting if (test in self._scenarios) == is_scan]
            events = self._work(copy, version, part, stop, counts)
            kinds = {event["event"] for event in events}
            if "needs-cold" in kinds:
                version.is_hot, version.patch = False, None
                continue
            results |= {test: result for test, result in _results(events).items() if test in part}
            if kinds.isdisjoint(("done", "stopped")):
                if "late" in kinds and not counts:
                    counts = True
                    continue
                started = [event["id"] for event in events if event["event"] == "start"]
                cause = "ran out of time" if "late" in kinds else f"ended Python with code {events[-1]['code']}"
                results |= {test: PytestResult("lost", note=f"'{test}' {cause}") for test in started[-1:] or part}
            failed = {suite_and_name(test)[0] for test, result in results.items() if result.status == "failed"}
            if failed and stop == "first":
                break
            waiting = [t for t in waiting if t not in results and not (stop and suite_and_name(t)[0] in failed)]
        return results

    def _work(self, copy: ScratchCopy, version: CodeVersion, tests: list[str], stop: Stop, counts: bool) -> list[Event]:
        original = self.original
        job: Event = {"task": "scenarios", "tests": tests, "stop": stop, "patch": version.patch}
        job["cases"] = {test: original.cases[test] for test in tests if test in original.cases}
        if counts:
            steps = {"": original.import_steps, **{test: original.tests[test].steps for test in tests}}
            job["limits"] = {test: _SPARE_LINES + _LINES_FACTOR * count for test, count in steps.items()}

        def patience(last: Event) -> float:
            usual = original.tests[last["id"]].seconds if last["event"] == "start" else original.seconds
            return time_limit(20 + 150 * usual) if counts else 0.5 + 3 * usual

        stage: Stage = "scan" if tests[0] in self._scenarios else "hot" if version.is_hot else self._fresh_stage
        return copy.work(stage, job, patience, version.files)

    @cached_property
    def _fresh_stage(self) -> Stage:
        """Asked after the original has run, when the copy has all the files that pytest looks for."""
        return "cold" if any(name.endswith("conftest.py") for name in self._project.all_files) else "warm"


def _while_it_lasts(_: Event) -> float:
    return max(LONG, time_limit(LONG))


def _refuse_unloadable(events: Sequence[Event], copy: ScratchCopy) -> None:
    collected = _collected(events)
    for scope, cause in collected.get("unloadable", {}).items():
        raise InputError(f"pytest cannot load {scope or 'a conftest.py'}: {cause}")
    if last_word(events)["event"] != "done":
        started = [f"in {event['id']}" for event in events if event["event"] == "start"]
        how = "ran out of time" if events[-1]["event"] == "late" else "stopped"
        raise InputError(f"pytest {how} on the original {''.join(started[-1:])}\n{copy.last_output}".strip())
    if not collected["tests"]:
        raise InputError("pytest finds no test to run in the suites")


def _with_steady_names(runs: Sequence[list[Event]], scratch: str) -> list[list[Event]]:
    """Where a function's ids differ from run to run, or hold the copy's path, its cases are named by their numbers."""
    collected = [cases_by_function(_collected(run).get("tests", ())) for run in runs]
    renamed = []
    for run, functions in zip(runs, collected, strict=True):
        names = {
            test: f"{function}[case {number}]"
            for function, cases in functions.items()
            if any(set(other.get(function, cases)) != set(cases) for other in collected) or scratch in "".join(cases)
            for number, test in enumerate(cases, 1)
        }
        _collected(run)["tests"] = [names.get(test, test) for test in _collected(run).get("tests", ())]
        renamed.append([{**event, "id": names[event["id"]]} if event.get("id") in names else event for event in run])
    return renamed


def _collected(events: Sequence[Event]) -> Event:
    return next((event for event in events if event["event"] == "collected"), {})


def _results(events: Sequence[Event]) -> dict[str, PytestResult]:
    return {event["id"]: _result(event) for event in events if event["event"] == "result"}


def _result(event: Event) -> PytestResult:
    found = event.get("failures", ())
    failures = tuple(
        Failure(
            *suite_and_name(event["id"]),
            "runtime-error" if each["kind"] == "harness" else each["kind"],
            each["message"],
            *(each.get(key, default) for key, default in (("subject", ""), ("file", ""), ("line", 0))),
        )
        for each in found
    )
    if found and found[0]["kind"] == "harness":
        return PytestResult("lost", failures, f"'{event['id']}': {found[0]['message']}")
    on_loading = any(each.get("loading") for each in found)
    return PytestResult(event["status"], failures, event.get("note", ""), on_loading, event.get("stopped", False))


def _steady(results: Sequence[PytestResult]) -> PytestResult:
    """A test that fails now and then may show a fault of the program, so it counts as failing."""
    failing = [result for result in results if result.failures]
    if not failing:
        # A waiting pytest reports a skipped file before its first job, so only one run has that result.
        is_whole = len(results) == _ORIGINAL_RUNS or results[0].status == "skipped"
        is_steady = is_whole and all(each.status == results[0].status for each in results)
        note = "it does not run every time, or its name changes from run to run"
        return results[0] if is_steady else PytestResult("skipped", note=note, stopped=True)
    if len(failing) == len(results):
        return replace(failing[0], status="failed")
    first = failing[0].failures[0]
    message = f"flaky: it failed in {len(failing)} of {len(results)} runs on the original: {first.message}"
    return PytestResult("failed", (replace(first, message=message),))
