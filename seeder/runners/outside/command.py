"""One call of the user's command: a folder of sources in, JUnit XML out."""

import os
import re
import shutil
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from seeder.errors import InputError
from seeder.runners.outside.junit import Results, read_junit
from seeder.scratch.folders import write_files
from seeder.scratch.guard import remove
from seeder.scratch.processes import Child

_LARGEST_RESULT = 256 * 2**20
# An apostrophe inside a word, as in C:\Users\O'Neill, opens nothing.
_QUOTED = r""""([^"]*)"|(?<![^\s=])'([^']*)'"""
_WORD = re.compile(rf"""(?:{_QUOTED}|[^\s"']|(?<=[^\s=])')+""")


@dataclass(frozen=True)
class RunnerCall:
    results: Results
    #: The end of what the command printed.
    output: str


def parse_command(text: str) -> tuple[str, ...]:
    """Quotes group words. Nothing else is special, so a path on Windows can be written as it is."""
    if _WORD.sub("", text).strip():
        raise InputError("--runner has a quote that is not closed")
    words = [re.sub(_QUOTED, r"\1\2", word[0]) for word in _WORD.finditer(text)]
    if not words:
        raise InputError("--runner needs a command")
    if signs := {"|", "||", "&", "&&", ";", ">", ">>", "<", "2>&1"}.intersection(words):
        raise InputError(f"--runner is run with no shell, so '{min(signs)}' means nothing there; put it in a script")
    if shutil.which(words[0]) is None:
        raise InputError(f"--runner: '{words[0]}' is not a program that can be run; for a script, name its interpreter")
    is_placed = any(mark in word for word in words for mark in ("{sources}", "{junit}"))
    return (*words, *(() if is_placed else ("{sources}", "{junit}")))


def call(
    command: tuple[str, ...], files: Mapping[str, bytes], scratch: Path, seconds: float | None, running: set[Child]
) -> RunnerCall:
    """Nothing in the names tells the command whether it has the original or a seed."""
    folder = Path(tempfile.mkdtemp(dir=scratch))
    sources, junit = folder / "sources", folder / "results.xml"
    write_files(sources, files)
    words = [word.replace("{sources}", str(sources)).replace("{junit}", str(junit)) for word in command[1:]]
    environment = {**os.environ, "SEEDER_SOURCES": str(sources), "SEEDER_JUNIT": str(junit)}
    environment["SEEDER_CACHE"] = "off"  # the command may be seeder itself, which must not keep the code of a seed
    child = Child([shutil.which(command[0]) or command[0], *words], folder / "output.log", environment)
    running.add(child)
    try:
        ending = child.event(seconds)
        child.close()
        results = Results(error="it ran out of time") if ending is None else _results(ending, junit)
        if results.error:
            results = replace(results, error=f"the runner failed: {results.error}")
        return RunnerCall(results, child.last_output())
    finally:
        child.close()
        running.discard(child)
        remove(str(folder))


def _results(ending: Mapping[str, object], junit: Path) -> Results:
    code = ending["code"]
    if code not in (0, 1):
        return Results(error=f"it ended with code {code}" if code else f"it did not run: {ending.get('problem')}")
    if not junit.is_file() or junit.stat().st_size > _LARGEST_RESULT:
        return Results(error=f"it ended with code {code}, and wrote no results that can be read")
    results = read_junit(junit.read_bytes())
    if code and not results.error and not any(test.failures for test in results.tests):
        return Results(error="it ended with code 1, and its results show no failure")
    return results
