"""The code alone: its candidate faults, their witnesses and their proofs. No suite's content reaches this module."""

import ast
import math
import platform
import threading
from collections.abc import Collection, Iterable, Sequence
from functools import cached_property
from types import CodeType

from plc_sim.syntax.literals import format_duration
from plc_sim.text.source import Source
from seeder.errors import InputError
from seeder.faults.model import Decided, Fault, Screening, Witness, WitnessStep
from seeder.languages.edits import edits_in, edits_of, origin
from seeder.languages.interface import Change, CodePlace, LineOrigin, Progress, VerdictScope
from seeder.languages.python import copies
from seeder.languages.python.entries import Drive
from seeder.languages.python.environment import code_and_environment
from seeder.languages.python.operators.catalogue import PythonStatement, findings_in, spliced
from seeder.languages.python.project import PythonProject, compiled
from seeder.languages.python.proofs import instructions
from seeder.languages.python.selection import select
from seeder.languages.python.workplace import LONG, ScratchCopy, Workplace
from seeder.scratch.processes import Event, time_limit

#: A file's name and a line in it.
Line = tuple[str, int]

# The filter of warnings is shared by all threads.
_compiling = threading.Lock()


def lines_of(statements: Iterable[PythonStatement]) -> set[Line]:
    return {(statement.file, line) for statement in statements for line in statement.lines}


def last_word(events: Sequence[Event]) -> Event:
    """How a job ended: `done`, `unfit`, or else by a crash or for lack of time."""
    return next((event for event in events if event["event"] in ("done", "unfit")), events[-1])


def refuse(ending: Event, output: str = "") -> InputError:
    place = f"{ending['place']['file']}:{ending['place']['line']}: " if ending.get("place") else ""
    stopped = "did not end" if ending["event"] == "late" else "ended the process"
    return InputError(place + ending.get("message", f"the original code {stopped}\n{output}").strip())


class PythonSubject:
    def __init__(
        self, project: PythonProject, drives: Sequence[Drive], plants: Collection[str], place: Workplace
    ) -> None:
        self.project, self._drives, self._plants, self._place = project, drives, plants, place
        found = [findings_in(source.name, project.module(source.name), source.text) for source in project.sources]
        self.all_statements = [statement for each in found for statement in each.statements]
        faults = [fault for each in found for fault in each.faults]
        self.statements, self._unseeded = select(project, self.all_statements, faults, plants)
        keys = {statement.key for statement in self.statements}
        self.candidates = [fault for fault in faults if keys.issuperset(fault.statements)]
        self._warnings = {source.name: compiled(source.text, source.name)[1] for source in project.sources}
        self._importable: dict[str, bool] = {}

    @cached_property
    def scope(self) -> VerdictScope:
        settings = {"language": "Python", "engine": f"{platform.python_implementation()} {platform.python_version()}"}
        if self._drives:
            settings["entry"] = ", ".join(dict.fromkeys(drive.entry for drive in self._drives))
            settings["cycle"] = ", ".join(dict.fromkeys(format_duration(drive.cycle) for drive in self._drives))
        return VerdictScope(
            settings,
            tuple(dict.fromkeys(each.unit for each in self.statements)),
            len(self.statements) - sum(part.statements for part in self._unseeded if part.kind == "no-seed"),
            tuple(self._unseeded),
            *code_and_environment(self.project, self._plants),
        )

    def is_valid(self, fault: Fault) -> bool:
        return self.fit_together([fault])

    def fit_together(self, faults: Sequence[Fault]) -> bool:
        return all(self.code(file, faults) is not None for file in {fault.file for fault in faults})

    def seeded_copy(self, faults: Sequence[Fault], warning: str | None = None) -> dict[str, bytes]:
        return copies.seeded_copy(self.project, faults, warning)

    def hand_made(self, change: Change) -> Fault:
        return copies.hand_made(self.project, self.statements, self.candidates, change)

    def origin(self, faults: Sequence[Fault], place: CodePlace) -> LineOrigin:
        return origin(self.project.sources, faults, place, self._unit_at)

    def _unit_at(self, source: Source, offset: int) -> str:
        line = source.locate(offset).line
        units = [each.unit for each in self.all_statements if each.file == source.name and each.lines[0] <= line]
        return units[-1] if units else ""

    @cached_property
    def _instructions(self) -> dict[str, object]:
        return {source.name: instructions(source.text) for source in self.project.sources}

    def tree(self, file: str) -> ast.Module:
        return self.project.trees[file]

    def touched(self, fault: Fault) -> list[PythonStatement]:
        lines = self.project.source(fault.file).locate
        first, last = lines(fault.edits[0].start).line, lines(max(fault.edits[-1].end - 1, fault.edits[0].start)).line
        same = (statement for statement in self.all_statements if statement.file == fault.file)
        return [statement for statement in same if statement.lines[0] <= last and first <= statement.lines[-1]]

    def code(self, file: str, faults: Sequence[Fault]) -> CodeType | None:
        """None if the edited file does not compile, or adds a warning that would give the faults away."""
        source = self.project.source(file)
        try:
            with _compiling:
                code, warnings = compiled(source.edited(edits_in(source, faults)).text, file)
        except (SyntaxError, ValueError):
            return None
        return code if warnings <= self._warnings[file] else None

    def files_with(self, fault: Fault) -> dict[str, bytes]:
        return {fault.file: self.project.source(fault.file).saved_with(edits_of(fault))}

    def breaks_import(self, copy: ScratchCopy, fault: Fault) -> bool:
        """Any test at all would find such a fault, as a compiler would, so it measures none."""
        job = {"task": "load", "module": self.project.module(fault.file)}
        if fault.file not in self._importable:
            self._importable[fault.file] = last_word(copy.work("scan", job, lambda _: LONG))["event"] == "done"
        if not self._importable[fault.file]:
            return False
        events = copy.work("scan", job, lambda _: time_limit(60), self.files_with(fault))
        return any(event["event"] == "unfit" for event in events)

    def screen(
        self, faults: Sequence[Fault], progress: Progress | None = None, decided: Decided | None = None
    ) -> list[Screening]:
        searches = self._searches
        results: list[Screening] = []
        for screening in self._place.each(lambda copy, fault: self._screen(copy, fault, searches), faults):
            if decided:
                decided(faults[len(results)], screening)
            results.append(screening)
            if progress:
                progress(1)
        return results

    @cached_property
    def _searches(self) -> list[Event]:
        budget = self.project.options.witness_budget
        nodes = (node for tree in self.project.trees.values() for node in ast.walk(tree))
        values = dict.fromkeys(node.value for node in nodes if isinstance(node, ast.Constant))
        constants = [value for value in values if _is_notable(value)]
        searches = []
        for number, drive in enumerate(self._drives if budget else ()):
            job = {**vars(drive), "store": str(self._place.scratch.path / f"episodes-{number}")}
            with self._place.copy() as copy:
                exploring = {**job, "task": "explore", "budget": budget, "constants": constants}
                ending = last_word(copy.work("scan", exploring, lambda _: time_limit(60)))
            if ending["event"] == "done" and ending["repeats"]:
                searches.append(job)
            elif ending["event"] != "done" and self.project.options.runner is None:
                raise refuse(ending, copy.last_output)
        return searches

    def _screen(self, copy: ScratchCopy, fault: Fault, searches: Sequence[Event]) -> Screening:
        if not self.is_valid(fault) or self.breaks_import(copy, fault):
            return Screening("invalid")
        text = spliced(self.project.source(fault.file).text, fault.edits)
        with _compiling:
            if instructions(text) == self._instructions[fault.file]:
                return Screening("no-witness")
        found: list[tuple[Event, Event]] = []
        for search in searches:
            job = {**search, "task": "find_witness", "file": fault.file, "text": text}
            ending = last_word(copy.work("scan", {**job, "counts": False}, lambda _: 2))
            if ending["event"] == "late":
                ending = last_word(copy.work("scan", {**job, "counts": True}, lambda _: time_limit(60)))
            found += [(search, ending["witness"])] if ending.get("witness") else []
            if found and not all(witness.get("always") for _, witness in found):
                break
        if not found:
            return Screening("unscreened")
        is_too_easy = len(found) == len(searches) and all(witness.get("always") for _, witness in found)
        return Screening("too-easy" if is_too_easy else "witness", _witness(*found[0]))


def _is_notable(value: object) -> bool:
    if isinstance(value, str):
        return len(value) <= 40
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e15 and math.isfinite(value)


def _witness(job: Event, found: Event) -> Witness:
    steps = (WitnessStep({path: repr(value) for path, value in changes}, scans) for changes, scans in found["steps"])
    name = job["entry"].partition(":")[2]
    return Witness(
        name, format_duration(job["cycle"]), tuple(steps), found["output"], found["original"], found["faulty"]
    )
