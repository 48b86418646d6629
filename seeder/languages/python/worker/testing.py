"""pytest, stopped at a point from which each job goes on in a process of its own.

The `cold` stage stops before any of the user's code is imported. The `warm` stage is for a project with no
`conftest.py`, where that holds until collection. The `hot` stage stops after collection, and puts a seeded function's
code into the function that is already loaded.
"""

import base64
import gc
import marshal
import os
import sys
from collections import defaultdict
from collections.abc import Generator, Iterator
from importlib.metadata import entry_points
from time import perf_counter
from types import CodeType, FunctionType
from typing import Any, NoReturn

import pytest

from .channel import Channel, Job
from .naming import cases_by_function, function_of
from .spying import Spy
from .watching import Arc, Watch, overrun

#: Plugins that would take over the tracer, the choice and order of the tests, or the process, and how to quieten each.
_QUIETENED = {"pytest_cov": "--no-cov", "xdist": "-n0", "randomly": "-pno:randomly", "seeder": "-pno:seeder"}


def main(settings: Job) -> None:
    plugin = _Plugin(settings)
    loaded = () if os.environ.get("PYTEST_DISABLE_PLUGIN_AUTOLOAD") else entry_points(group="pytest11").names
    arguments = [
        *(option for name, option in _QUIETENED.items() if name in loaded),
        *(
            "--tb=native",
            "--capture=no",
            "--no-header",
            "--continue-on-collection-errors",
            f"--rootdir={settings['root']}",
        ),
        *(f"--basetemp={settings['temporary']}", "-o", f"cache_dir={settings['temporary']}-cache"),
    ]
    sys.exit(pytest.main([*arguments, *settings["suites"]], [plugin]))


class _Plugin:
    def __init__(self, settings: Job) -> None:
        self._channel = Channel(settings)
        self._stage = settings["stage"]
        self._watch = Watch(settings, self._stop_endless)
        self._job: Job = {}
        self._functions: set[str] = set()
        self._test = ""
        self._status = ""
        self._failures: list[dict[str, Any]] = []
        self._unloadable: dict[str, str] = {}
        self._spy, self._working = Spy(settings), settings["working"]
        self._has_stopped = False
        #: What each fixture of a wider scope ran: all the tests that use it depend on that.
        self._shared: dict[str, set[Arc]] = defaultdict(set)

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_load_initial_conftests(self) -> Generator[None, Any, Any]:
        os.chdir(self._working)
        self._wait_if("cold")
        try:
            return (yield)
        except Exception as error:
            self._unloadable[""] = self._watch.describe(error.__cause__ or error)["message"]
            self._run({})

    def _wait_if(self, stage: str) -> None:
        if self._stage == stage:
            self._take(self._channel.next_job(may_fork=not self._channel.imports()["own"]))

    def _take(self, job: Job) -> None:
        self._job = job
        self._functions = {part for test in job.get("tests") or () for part in function_of(test).split("::")}
        self._watch.limit = job.get("limits", {}).get("", sys.maxsize)
        if job.get("spies"):
            self._spy.start()
        if job.get("records") or job.get("limits"):
            self._watch.start(bool(job.get("records")))

    @pytest.hookimpl(tryfirst=True)
    def pytest_collection(self, session: pytest.Session) -> None:
        self._wait_if("warm")
        if tests := self._job.get("tests"):
            session.config.args[:] = dict.fromkeys(test.partition("::")[0] for test in tests)

    @pytest.hookimpl(tryfirst=True)
    def pytest_pycollect_makeitem(self, name: str, obj: object) -> list[pytest.Item] | None:
        """Making an item for each parameter is most of collection, so functions that will not run get none."""
        return [] if self._functions and type(obj) is FunctionType and name not in self._functions else None

    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        if report.failed:
            last = (report.longreprtext.strip().splitlines() or [""])[-1]
            self._unloadable[report.nodeid.strip(".")] = last.removeprefix("E").strip()
        elif report.skipped:
            whole = f"{report.nodeid}::(all)"
            self._channel.emit("result", id=whole, status="skipped", note=_reason(report), stopped=True)

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtestloop(self, session: pytest.Session) -> NoReturn:
        # Nobody reads what the tests print or the progress of the run, and both cost more than a small test.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        if reporter := session.config.pluginmanager.get_plugin("terminalreporter"):
            for hook in ("pytest_runtest_logstart", "pytest_runtest_logreport", "pytest_runtest_logfinish"):
                for each in getattr(session.config.hook, hook).get_hookimpls():
                    each.function = (lambda *_: None) if each.plugin is reporter else each.function
        items: dict[str, pytest.Item] = {}
        for item in session.items:
            name = item.nodeid
            while name in items:
                name += " again"
            items[name] = item
        cases = cases_by_function(items)
        if self._stage == "hot":
            functions = defaultdict(list)
            for each in gc.get_objects():
                if type(each) is FunctionType and (name := self._watch.name_of(each.__code__.co_filename)):
                    functions[name, each.__code__.co_qualname, each.__code__.co_firstlineno].append(each)
            imported = self._channel.imports()["own"]
            job = self._channel.next_job()
            if (patch := job.get("patch")) and patch["file"] in imported and not _patched(functions, patch):
                self._channel.finish("needs-cold")
            self._take(job)
        for name, number in self._job.get("cases", {}).items():
            if name not in items and number < len(known := cases.get(function_of(name), ())):
                items[name] = items[known[number]]
        self._run(items)

    def _run(self, items: dict[str, pytest.Item]) -> NoReturn:
        job, watch = self._job, self._watch
        watch.on_import.update(watch.take())
        opened = self._spy.take_opened()
        wanted = list(items) if job.get("tests") is None else job["tests"]
        self._channel.emit(
            "collected", tests=wanted or list(items), unloadable=self._unloadable, steps=watch.steps, opened=opened
        )
        done: set[str] = set()
        for position, name in enumerate(wanted):
            suite = name.partition("::")[0]
            if suite in done or (done and job["stop"] == "first"):
                continue
            following = (n for n in wanted[position + 1 : position + 2] if n.partition("::")[0] not in done)
            self._run_one(name, items.get(name), items.get(next(following, "")))
            if self._failures and job.get("stop"):
                done.add(suite)
                if name in items:
                    # The fixtures were kept for the next test, which does not run.
                    self._tear_down(items[name])
        watch.stop()
        imports = self._channel.imports()
        imports["foreign"] += sorted(self._spy.foreign)
        self._channel.finish("done", **imports, on_import=sorted(watch.on_import), missing=self._spy.missing())

    def _run_one(self, name: str, item: pytest.Item | None, following: pytest.Item | None) -> None:
        self._test, self._status, self._failures = name, "", []
        self._has_stopped = self._spy.has_spawned = False
        self._watch.steps, self._watch.limit = 0, self._job.get("limits", {}).get(name, sys.maxsize)
        self._channel.emit("start", id=name)
        started = perf_counter()
        if item is not None:
            item.ihook.pytest_runtest_protocol(item=item, nextitem=following)
        elif causes := [cause for scope, cause in self._unloadable.items() if name.startswith(scope)]:
            self._failures.append({"kind": "runtime-error", "message": f"on import: {causes[0]}", "loading": True})
        fixtures = (self._shared.get(each, ()) for each in getattr(item, "fixturenames", ()))
        self._channel.emit(
            "result",
            id=name,
            status="failed" if self._failures else "passed" if self._status == "passed" else "skipped",
            note="" if self._status == "passed" else self._status,
            failures=self._failures,
            seconds=perf_counter() - started,
            steps=self._watch.steps,
            arcs=sorted(set(self._watch.take()).union(*fixtures)),
            spawns=self._spy.has_spawned,
            opened=self._spy.take_opened(),
            stopped=self._has_stopped,
        )

    def _tear_down(self, item: pytest.Item) -> None:
        pytest.CallInfo.from_call(lambda: item.session._setupstate.teardown_exact(None), "teardown")

    @pytest.hookimpl(wrapper=True)
    def pytest_fixture_setup(self, fixturedef: pytest.FixtureDef[Any]) -> Generator[None, Any, Any]:
        if fixturedef.scope == "function" or not self._job.get("records"):
            return (yield)
        before = self._watch.take()
        try:
            return (yield)
        finally:
            self._shared[fixturedef.argname] |= self._watch.arcs
            self._watch.arcs.update(before)

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_runtest_makereport(
        self, item: pytest.Item, call: pytest.CallInfo[None]
    ) -> Generator[None, pytest.TestReport, pytest.TestReport]:
        report = yield
        if report.failed:
            self._failures.append(self._failure(item, call.excinfo, report))
        elif report.skipped or call.when == "call":
            self._status = "passed" if report.passed else _reason(report)
            # A mark switches a test off on purpose. Any other skip, and an expected failure, cut it short.
            is_marked = call.when == "setup" and any(mark.name in ("skip", "skipif") for mark in item.iter_markers())
            self._has_stopped = report.skipped and not is_marked
        return report

    def _failure(
        self, item: pytest.Item, raised: pytest.ExceptionInfo[BaseException] | None, report: pytest.TestReport
    ) -> dict[str, Any]:
        found = self._watch.describe(raised.value) if raised else {"file": "", "message": report.longreprtext[:300]}
        error = raised.value if raised else None
        is_late = isinstance(error, pytest.fail.Exception) and str(error).startswith("Timeout")
        if is_late or isinstance(error, MemoryError) or type(error).__name__ in ("TimeoutExpired", "DeadlineExceeded"):
            return {**found, "kind": "harness"}  # it says more of the machine than of the code
        if found["file"]:
            return {**found, "kind": "runtime-error"}
        lines = [entry.lineno + 1 for entry in (raised.traceback if raised else ()) if entry.path == item.path]
        line = lines[-1] if lines else (item.location[1] or 0) + 1
        return {**found, "kind": "check", "file": item.nodeid.partition("::")[0], "line": line}

    def _stop_endless(self, file: str, line: int) -> None:
        """An exception could be caught by the very loop that does not end."""
        failure = {**overrun(file, line), "loading": not self._test}
        self._channel.emit("result", id=self._test or self._job["tests"][0], status="failed", failures=[failure])
        self._channel.finish("stopped")


def _reason(report: pytest.TestReport | pytest.CollectReport) -> str:
    return report.longrepr[2] if isinstance(report.longrepr, tuple) else "expected to fail"


def _patched(functions: dict[tuple[str, str, int], list[FunctionType]], patch: Job) -> bool:
    """The functions around the fault start before it, so they keep their first lines and can be found by them."""
    count = 0
    for code in _nested(marshal.loads(base64.b64decode(patch["code"]))):
        is_around = f"{code.co_qualname}.".startswith(f"{patch['function']}.") and code.co_firstlineno <= patch["line"]
        key = patch["file"], code.co_qualname, code.co_firstlineno
        for function in functions.get(key, ()) if is_around and not code.co_name.startswith("<") else ():
            if function.__code__.co_freevars != code.co_freevars:
                return False
            function.__code__ = _placed(code, function.__code__.co_filename)
            count += 1
    return count > 0


def _nested(code: CodeType) -> Iterator[CodeType]:
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield inner
            yield from _nested(inner)


def _placed(code: CodeType, path: str) -> CodeType:
    constants = tuple(_placed(each, path) if isinstance(each, CodeType) else each for each in code.co_consts)
    return code.replace(co_filename=path, co_consts=constants)
