"""A PLC program that only has to parse, since an outside runner builds it.

Where the simulator can run all that the entry calls, they are the faults of a trial on the simulator, screened in the
same way. Otherwise each POU that it can run is searched on its own, and a fault without a witness is undecided.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from plc_sim.engines import choose_engine
from plc_sim.errors import PlcError
from plc_sim.graphs import closure
from plc_sim.link import entries, linker
from plc_sim.link.program import Program
from plc_sim.model.scopes import Scope
from plc_sim.syntax import tree
from plc_sim.syntax.diagnostics import Diagnostic, render
from plc_sim.syntax.literals import format_duration
from plc_sim.syntax.parser import parse
from plc_sim.syntax.trivia import code_edits
from plc_sim.testing.boundary import entry_io
from plc_sim.text.source import Source
from seeder.faults.model import Decided, Fault, Screening
from seeder.languages.edits import edits_of
from seeder.languages.interface import NO_ENTRY, Progress, Unseeded
from seeder.languages.plc import selection
from seeder.languages.plc.outline import Outline, all_scopes
from seeder.languages.plc.patching import Patches
from seeder.languages.plc.project import PlcProject
from seeder.languages.plc.reach import units_by_name
from seeder.languages.plc.simulated import SimulatedSubject
from seeder.languages.plc.subject import PlcSubject

#: For the witness search, where nothing gives a cycle time.
_USUAL_CYCLE = 100_000_000

#: Whether these compile depends on what the unknown name is: a range, a time, or a parameter that must be given.
_NEED_THE_LIBRARY = {
    "dropped-argument",
    "dropped-brackets",
    "dropped-conversion",
    "index-off-by-one",
    "lost-memory",
    "narrower-type",
    "swapped-operands",
    "temporary-variable",
    "wrong-scale",
}


def parsed_subject(project: PlcProject) -> SimulatedSubject | OutlinedSubject:
    engine, program = choose_engine(project.options.engine), project.program()
    if errors := [error for source in project.sources for error in _syntax_errors(source)]:
        raise PlcError(render(errors))
    entry = _entry(program, project.options.entry)
    is_scheduled = entry is not None and isinstance(entry.unit, tree.Configuration)
    cycle = project.cycle or (None if is_scheduled else _USUAL_CYCLE)
    with suppress(PlcError):
        if entry is not None:
            subject = SimulatedSubject(project, [(entry.name, cycle)], engine)
            if not linker.blocks(entry_io.reached_routines(subject.program, subject.entries[0])):
                return subject
    return OutlinedSubject(project, program, entry, cycle or _USUAL_CYCLE, engine)


class OutlinedSubject(PlcSubject):
    """A program that the simulator cannot run as a whole."""

    def __init__(self, project: PlcProject, as_written: Program, entry: Scope | None, cycle: int, engine: str) -> None:
        self.project, self._as_written, self._entry, self._cycle, self._engine = (
            project,
            as_written,
            entry,
            cycle,
            engine,
        )
        self._outline = Outline(project)
        self.program = self._outline.program
        self.selection = self._selected()
        self._settings = {"entry": entry.name if entry else NO_ENTRY, "cycle": format_duration(cycle)}

    def _selected(self) -> selection.Selection:
        scopes = [s for s in all_scopes(self.program) if s.source.role == "source" and _kind(s.top) != "INTERFACE"]
        scopes.sort(key=lambda scope: (scope.source.name, scope.unit.start))
        tops = [scope for scope in scopes if scope.outer is None]
        start = [top for top in tops if self._entry is None or top.name == self._entry.top.name]
        named = closure(start, _mentions(tops).__getitem__)

        def reason(scope: Scope) -> str:
            if language := getattr(scope.unit, "language", ""):
                return f"written in {language}: not seeded"
            return "" if scope.top in named else f"not named by {self._entry.name if self._entry else ''}"

        return selection.choose(scopes, [s for s in scopes if s.top in named], self.project.options, reason)

    def _without_seed(self) -> list[Unseeded]:
        """A fault beside an unknown name does not compile here, and is seeded all the same."""
        parts = super()._without_seed()
        places = {(part.unit, part.line) for part in parts}
        faults = (fault for fault in self.candidates if (fault.unit, fault.line) in places)
        seedable = {(fault.unit, fault.line) for fault in faults if self.is_valid(fault)}
        return [part for part in parts if (part.unit, part.line) not in seedable]

    @cached_property
    def _compiler(self) -> tuple[Patches, Program]:
        program = self._outline.project.program()
        return Patches(self._outline.project, program), program

    def is_valid(self, fault: Fault) -> bool:
        """Where the changed code names something unknown, this is a forecast."""
        patches, program = self._compiler
        if self._touches_unknown(program, fault):
            edited = self.project.source(fault.file).edited(edits_of(fault))
            return fault.operator not in _NEED_THE_LIBRARY and not _syntax_errors(edited)
        return patches.prepare(fault) is not None

    def _touches_unknown(self, program: Program, fault: Fault) -> bool:
        edits = code_edits(self.project.source(fault.file), edits_of(fault))
        start, end = edits[0].start, edits[-1].end
        sites = [site for site in program.symbols.sites.all if site.kind != "start"]
        around = [
            s.node for s in sites if s.scope.source.name == fault.file and s.node.start <= start <= end <= s.node.end
        ]
        if around:
            start, end = max((node.start, node.end) for node in around)
        elif not any(site.scope.name == fault.unit for site in sites):
            return any(scope.name == fault.unit and getattr(scope.unit, "body", None) for scope in all_scopes(program))
        errors = (each for each in program.diagnostics if each.severity == "error" and each.source.name == fault.file)
        return any(start <= each.start < end for each in errors)

    @cached_property
    def _runnable(self) -> tuple[SimulatedSubject | None, set[str]]:
        """The POUs that need nothing unknown, even through others, as a program of their own."""
        program = self._as_written
        tops = list(program.symbols.scopes)
        users = defaultdict(list)
        for user, used in _mentions(tops).items():
            for each in used:
                users[each].append(user)
        unfit = closure((top for top in tops if program.status(top) != "ok"), users.__getitem__)
        options = replace(self.project.options, include=(), exclude=())
        fit = {top.name for top in tops if top not in unfit and isinstance(top.unit, tree.Pou)}
        with suppress(PlcError):
            subject = SimulatedSubject(replace(self.project, options=options), [("", self._cycle)], self._engine)
            return subject, {unit.name for unit in subject.selection.points if unit.top.name in fit}
        return None, set()

    def screen(
        self, faults: Sequence[Fault], progress: Progress | None = None, decided: Decided | None = None
    ) -> Sequence[Screening]:
        subject, units = self._runnable
        valid = [fault for fault in faults if self.is_valid(fault)]
        searched = [fault for fault in valid if fault.unit in units]
        found = dict.fromkeys(valid, Screening("unscreened"))
        if subject is not None:
            found |= zip(searched, map(_of_a_part, subject.screen(searched, progress)), strict=True)
        if progress:
            progress(len(faults) - len(searched))
        return [found.get(fault, Screening("invalid")) for fault in faults]


def _of_a_part(screening: Screening) -> Screening:
    """What holds for one POU alone is no proof for the program: the code that we cannot run may read any variable."""
    if screening.status in ("no-witness", "too-easy"):
        return Screening("witness" if screening.witness else "unscreened", screening.witness)
    return screening


def _kind(unit: Scope) -> str:
    return getattr(unit.unit, "kind", "")


def _syntax_errors(source: Source) -> list[Diagnostic]:
    file = parse(source)
    units = list(file.units)
    for unit in units:
        units += unit.members if isinstance(unit, tree.Pou) else ()
    return [error for error in (*file.errors, *(e for unit in units for e in unit.errors)) if error.code == "syntax"]


def _entry(program: Program, name: str | None) -> Scope | None:
    """With no single PROGRAM and no --entry, every POU is seeded."""
    try:
        return None if name == "*" else entries.find_entry(program, name)
    except PlcError:
        if name is not None:
            raise
        return None


def _mentions(tops: Sequence[Scope]) -> dict[Scope, list[Scope]]:
    """For each unit, those whose name, variables or values its text names. That stands in for its calls."""
    owners = units_by_name(tops)
    found = {}
    for top in tops:
        code = re.sub(r"\(\*.*?\*\)|//[^\n]*", " ", top.source.text[top.unit.start : top.unit.end], flags=re.S)
        found[top] = [owner for word in set(re.findall(r"\w+", code.upper())) for owner in owners.get(word, ())]
    return found
