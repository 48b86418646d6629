"""Jobs in and events out, as lines of JSON. Each job gets a process of its own."""

import gc
import json
import os
import sys
import threading
from json import dumps
from os import _exit, write
from typing import Any, NoReturn

Job = dict[str, Any]


class Channel:
    def __init__(self, settings: Job) -> None:
        self._settings = settings
        self._held = b""
        #: The files of the modules that were loaded before the job, by their names.
        self._loaded: dict[str, tuple[object, str]] = {}
        # The standard streams are left to the user's code.
        self._jobs, self._events = os.fdopen(os.dup(0), "rb"), os.dup(1)
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)

    def emit(self, event: str, **fields: object) -> None:
        """With its own references to `dumps` and `write`, which a test may have replaced.

        A result is always followed at once by another event, and is sent with it.
        """
        data, self._held = self._held + f"\n{dumps({'event': event, **fields})}\n".encode(), b""
        if event == "result" and fields["status"] == "passed":
            data, self._held = b"", data
        while data:
            data = data[write(self._events, data) :]

    def next_job(self, may_fork: bool = True) -> Job:
        """Returns in a forked child for each job. Where forking is not safe, it returns once, in this process."""
        forks = may_fork and self._settings["forks"] and threading.active_count() == 1
        self.emit("ready", forks=forks)
        self._files_loaded()
        gc.freeze()
        while line := self._jobs.readline():
            job: Job = json.loads(line)
            child = os.fork() if forks and sys.platform != "win32" else 0
            if not child:
                self.emit("begin", pid=os.getpid())
                return job
            self.emit("end", code=os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
        _exit(0)

    def finish(self, event: str, **fields: object) -> NoReturn:
        self.emit(event, **fields)
        _exit(0)

    def imports(self) -> dict[str, list[str]]:
        """The sources that were imported from the scratch copy, and those that came from anywhere else."""
        own, foreign = [], []
        for source in self._settings["sources"]:
            file = getattr(sys.modules.get(source["module"]), "__dict__", {}).get("__file__")
            if file and normal(file) != normal(source["path"]):
                foreign.append(f"'{source['module']}' from {file}")
        loaded = self._files_loaded()
        for source in self._settings["sources"]:
            own += [source["name"]] * (normal(source["path"]) in loaded)
            foreign += [source["original"]] * (normal(source["original"]) in loaded)
        return {"own": own, "foreign": foreign}

    def _files_loaded(self) -> set[str]:
        """A forked job need not look again at the modules that its parent knew."""
        ours, modules = __name__.partition(".")[0], dict(sys.modules)
        for name, module in modules.items():
            if self._loaded.get(name, (None,))[0] is not module or module is None:
                file = "" if name.partition(".")[0] == ours else _file_of(module)
                self._loaded[name] = module, file and normal(file)
        return {self._loaded[name][1] for name in modules}


def normal(path: str) -> str:
    return os.path.normcase(os.path.abspath(path) if ".." in path or not os.path.isabs(path) else path)


def _file_of(module: object) -> str:
    """Asking a lazy module for an attribute would load it."""
    try:
        file = object.__getattribute__(module, "__dict__").get("__file__")
    except AttributeError:
        return ""
    return file if isinstance(file, str) else ""
