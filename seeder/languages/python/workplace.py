"""Scratch copies of the project, each with the workers that run in it."""

import json
import os
import queue
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, TypeVar

from plc_sim.waiting import result_of
from seeder.errors import InputError
from seeder.languages.python.project import PythonProject
from seeder.scratch.guard import end_family, remove
from seeder.scratch.processes import Child, Event, Scratch

_T = TypeVar("_T")
_R = TypeVar("_R")

#: `cold` and `warm` run pytest before it has imported the user's code, and `hot` after. `scan` runs all else.
Stage = Literal["cold", "warm", "hot", "scan"]
#: The seconds to wait for the event after this one.
Patience = Callable[[Event], float]

#: For what has run before and is known to end, or has nothing to be compared with.
LONG = 600.0


def can_fork() -> bool:
    """On macOS, system libraries do not survive a fork."""
    return sys.platform == "linux" and not os.environ.get("SEEDER_PORTABLE")


class ScratchCopy:
    def __init__(self, project: PythonProject, scenarios: Mapping[str, Any], folder: Path) -> None:
        self._project, self._scenarios, self._folder = project, scenarios, folder
        self._base = folder / "copy"
        self._root = self._in_copy(project.root)
        self._revision = -1
        self._files: dict[str, bytes] = {}
        self._folders: set[str] = set()
        self._root.mkdir(parents=True)
        # pytest looks upwards for its settings, and must not find a stranger's in the temporary folder.
        (folder / "pytest.ini").write_bytes(b"[pytest]\n")
        self._written: dict[str, tuple[bytes, tuple[int, int]]] = {}
        #: What the user's code made on import, and a hot worker may still need.
        self._kept: set[str] = set()
        self._workers: dict[Stage, Child] = {}
        self.is_closed = False
        self.last_output = ""

    def _in_copy(self, path: Path) -> Path:
        return self._base / self._project.surroundings.name(path)

    def work(self, stage: Stage, job: Event, patience: Patience, seeded: Mapping[str, bytes] = {}) -> list[Event]:
        """The last event is `end` or `exit`, or `late` if the job had to be stopped."""
        self._catch_up()
        if stage != "hot" and self._kept:  # they may hold what the original has computed
            self._dismiss("hot")
            self._kept.clear()
        worker = self._workers.get(stage)
        if worker is None and stage == "hot":
            self._restore({})
            worker = self._start(stage)
            self._kept |= self._present().keys() - self._written.keys() - self._folders
        self._restore(seeded)
        worker = worker or self._start(stage)
        worker.send(job)
        events: list[Event] = []
        while not events or events[-1]["event"] not in ("end", "exit", "late"):
            event = worker.event(patience(events[-1]) if events else LONG)
            if event is None:
                self._stop(stage, events)
            events.append(event or {"event": "late"})
        if events[-1]["event"] == "exit":
            self._dismiss(stage)
        if not any(event["event"] == "done" for event in events):
            self.last_output = worker.last_output()
        for foreign in (each for event in events for each in event.get("foreign", ())):
            raise InputError(
                f"the tests import {foreign}, not the scratch copy, so no seed could reach them; "
                "do not put that folder in front in sys.path, and count a file's path from the test's __file__"
            )
        return events

    def _catch_up(self) -> None:
        """The surroundings grow as the tests ask for files."""
        surroundings = self._project.surroundings
        if self._revision != surroundings.revision:
            self._revision, self._files = surroundings.revision, self._project.all_files
            inside = [*self._files, f"{surroundings.name(surroundings.working)}/file"]
            self._folders = {parent.as_posix() for name in inside for parent in Path(name).parents}
            self._in_copy(surroundings.working).mkdir(parents=True, exist_ok=True)
            for stage in list(self._workers):
                self._dismiss(stage)

    def _stop(self, stage: Stage, events: list[Event]) -> None:
        worker = self._workers[stage]
        if events:
            end_family(events[0]["pid"])
        while (event := worker.event(10)) and event["event"] not in ("end", "exit"):
            pass
        if event is None or event["event"] == "exit":
            self._dismiss(stage)

    def _dismiss(self, stage: Stage) -> None:
        if worker := self._workers.pop(stage, None):
            worker.close()

    def close(self) -> None:
        self.is_closed = True
        for stage in list(self._workers):
            self._dismiss(stage)

    def _start(self, stage: Stage) -> Child:
        if self.is_closed:
            raise InterruptedError
        project = self._project
        settings = {
            "stage": stage,
            "forks": can_fork(),
            "root": str(self._root),
            "base": str(self._base),
            "working": str(self._in_copy(project.surroundings.working)),
            "temporary": str(self._folder / "tmp"),
            "suites": project.pytest_suites,
            "scenarios": self._scenarios if stage == "scan" else {},
            "sources": [
                {
                    "name": source.name,
                    "module": project.module(source.name),
                    "path": str(self._root / source.name),
                    "original": str(project.root / source.name),
                }
                for source in project.sources
            ],
        }
        file = self._folder / f"{stage}.json"
        file.write_text(json.dumps(settings), "utf-8")
        command = [sys.executable, "-P", str(Path(__file__).with_name("worker") / "launch.py"), str(file)]
        worker = self._workers[stage] = Child(command, file.with_suffix(".log"), self._environment(), self._root, True)
        while (event := worker.event(LONG)) and event["event"] not in ("ready", "exit"):
            pass
        if event is None or event["event"] == "exit":
            self._dismiss(stage)
            raise InputError(f"{'Python' if stage == 'scan' else 'pytest'} did not start:\n{worker.last_output()}")
        return worker

    def _environment(self) -> dict[str, str]:
        project = self._project
        given = [Path(each).absolute() for each in os.environ.get("PYTHONPATH", "").split(os.pathsep) if each]
        top = project.surroundings.top
        moved = (self._in_copy(path) if path.is_relative_to(top) else path for path in given)
        paths = [*(self._root / project.import_root(source.name) for source in project.sources), self._root, *moved]
        paths.append(self._in_copy(top))
        inherited = {
            name: value
            for name, value in os.environ.items()
            if not name.startswith(("PYTEST_XDIST", "PYTEST_CURRENT", "PYTHONPYCACHE", "PYTHONOPTIMIZE"))
        }
        return {
            **inherited,
            "PYTHONPATH": os.pathsep.join(map(str, dict.fromkeys(paths))),
            "PYTHONDONTWRITEBYTECODE": "1",
            "PYTHONHASHSEED": "0",
            # Output goes to a file, where a legacy code page would make a `print` raise, and pass for a found fault.
            "PYTHONIOENCODING": "utf-8:backslashreplace",
        }

    def _present(self, folder: str = "") -> dict[str, tuple[int, int] | None]:
        found: dict[str, tuple[int, int] | None] = {}
        for entry in os.scandir(self._base / folder):
            if not entry.is_dir(follow_symlinks=False):
                status = os.lstat(entry.path)
                found[folder + entry.name] = status.st_mtime_ns, status.st_size
            elif entry.name != "__pycache__":
                found |= {folder + entry.name: None, **self._present(f"{folder}{entry.name}/")}
        return found

    def _restore(self, seeded: Mapping[str, bytes]) -> None:
        """What one run leaves behind must not fail a test in the next."""
        project, present = self._project, self._present()
        seeded = {project.surroundings.name(project.root / name): content for name, content in seeded.items()}
        if (cache := self._folder / "tmp-cache").exists():  # pytest's own, in which a test may keep a result
            remove(str(cache))
        for name in present.keys() - self._files.keys() - self._folders - self._kept:
            if present[name] is None:
                remove(str(self._base / name))
            else:
                with suppress(OSError):
                    (self._base / name).unlink()
        for name, original in self._files.items():
            content = seeded.get(name, original)
            if self._written.get(name) != (content, present.get(name)):
                path = self._base / name
                path.parent.mkdir(parents=True, exist_ok=True)
                for stale in (path, *path.parent.glob(f"__pycache__/{path.stem}.*")):
                    stale.unlink(missing_ok=True)
                path.write_bytes(content)
                with suppress(OSError):
                    path.chmod(0o600 | (project.surroundings.base / name).stat().st_mode & 0o111)
                self._written[name] = content, (path.stat().st_mtime_ns, len(content))


class Workplace:
    """The pool of scratch copies. Nothing is made or started before it is needed."""

    def __init__(self, project: PythonProject, scenarios: Mapping[str, Any]) -> None:
        self._project, self._scenarios = project, scenarios
        self._idle: queue.LifoQueue[ScratchCopy] = queue.LifoQueue()
        self._copies: list[ScratchCopy] = []
        self._lock = threading.Lock()

    @cached_property
    def scratch(self) -> Scratch:
        return Scratch()

    @contextmanager
    def copy(self) -> Iterator[ScratchCopy]:
        with self._lock:
            if self._idle.empty():
                self._copies.append(
                    ScratchCopy(self._project, self._scenarios, self.scratch.path / str(len(self._copies)))
                )
                self._idle.put(self._copies[-1])
            copy = self._idle.get()
        try:
            yield copy
        except BaseException:
            copy.close()  # it may be in the middle of a job
            raise
        if not copy.is_closed:
            self._idle.put(copy)

    def each(self, work: Callable[[ScratchCopy, _T], _R], items: Iterable[_T]) -> Iterator[_R]:
        """In order, on as many copies as there are cores."""
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        jobs = self._project.options.jobs or cores

        def run(item: _T) -> _R:
            with self.copy() as copy:
                return work(copy, item)

        pending: deque[Future[_R]] = deque()
        with ThreadPoolExecutor(jobs) as pool:
            try:
                for item in items:
                    pending.append(pool.submit(run, item))
                    if len(pending) >= 16 * jobs:
                        yield result_of(pending.popleft())
                while pending:
                    yield result_of(pending.popleft())
            except BaseException:
                pool.shutdown(wait=False, cancel_futures=True)
                for copy in self._copies:
                    copy.close()
                self._idle = queue.LifoQueue()
                raise
