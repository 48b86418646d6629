"""The files of a PLC project with its suites and stand-ins, read once."""

from __future__ import annotations

import os
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath

from plc_sim.link.program import Program
from plc_sim.loading.dialect_detection import dialect_mark
from plc_sim.loading.files import guessed_encodings, load_sources, relative_names
from plc_sim.loading.unread import UnreadFile, unread_files
from plc_sim.program import compile_program
from plc_sim.stand_ins.marks import inferred_names
from plc_sim.syntax import tree
from plc_sim.syntax.grammar.st_tests import is_test_file
from plc_sim.syntax.parser import parse
from plc_sim.testing.lint import lint_warnings
from plc_sim.testing.loading import Suite, aliases_of, code_of, files_of, load_suites
from plc_sim.testing.st.st_tests import StTestSuite
from plc_sim.testing.st.test_code import test_code
from plc_sim.testing.test_program import TestProgram
from plc_sim.text.source import Source
from seeder.errors import InputError
from seeder.faults.model import Fault
from seeder.faults.warning import carries_warning
from seeder.languages.edits import edits_in
from seeder.languages.interface import INFERRED, NOT_READ, Document, TargetOptions, Unseeded
from seeder.languages.project import SourceFiles
from seeder.scratch.folders import files_in

#: A stand-in for a library is the edge of the program, and leaves none of its code out.
_LIBRARY = re.compile(r"\.(lib|library|compiled-library\S*)$", re.I)


@dataclass(frozen=True)
class PlcProject(SourceFiles):
    language = "iecst"

    #: With the stand-ins, and with the test code that lies among them, which only a suite of its own can run.
    sources: tuple[Source, ...]
    suites: tuple[Suite, ...]
    options: TargetOptions
    #: Why each of those files counts as test code, by its name.
    set_aside: Mapping[str, str] = field(default_factory=dict)
    unread: tuple[UnreadFile, ...] = ()
    #: It is a seeded copy, or has been given faults.
    is_seeded: bool = False

    @classmethod
    def read(cls, sources: Sequence[Path], suites: Sequence[Path], options: TargetOptions) -> PlcProject:
        if python := [path for path in (*sources, *suites) if path.suffix.lower() == ".py"]:
            raise InputError(f"{python[0]} is Python, which only `trial` and `mutate` take; run its tests with pytest")
        files = load_sources(sources, options.encoding, without=options.stand_ins, dialect=options.dialect)
        reasons = {file.name: reason for file, reason in test_code(files).items()}
        files = [replace(file, role="test") if file.name in reasons else file for file in files]
        stand_ins = load_sources(options.stand_ins, options.encoding, "stand-in")
        taken = {file.name for file in files}
        files += [replace(file, name=f"stand-ins/{file.name}") if file.name in taken else file for file in stand_ins]
        used = [*suites, *options.stand_ins]
        unread = tuple(each for each in unread_files(sources, options.encoding) if not _is_among(each, used))
        is_seeded = any(carries_warning(file.data) for file in files)
        loaded = tuple(load_suites(suites, options.encoding, files))
        return cls(tuple(files), loaded, options, reasons, unread, is_seeded)

    def documents(self) -> list[Document]:
        code = [Document(s.name, "source" if s.role == "source" else "stand-in", s.data) for s in self._code]
        return [*code, *(Document(name, "suite", data) for suite in self.suites for name, data in files_of(suite))]

    def companions(self, paths: Sequence[Path]) -> dict[str, bytes]:
        files = [file for path in paths if path.is_dir() for file in files_in(Path(os.path.abspath(path)))]
        names = relative_names([*files, *(path for path in paths if not path.is_dir())], paths)
        seeded = {source.name for source in self.sources if source.role == "source"}
        others = {name: file.read_bytes() for name, file in zip(names, files, strict=False) if name not in seeded}
        return others | {source.name: source.data for source in self.sources if source.role == "test"}

    @property
    def _code(self) -> list[Source]:
        return [source for source in self.sources if source.role != "test"]

    def doubts(self, with_readings: bool = True) -> list[str]:
        """What had to be guessed in reading the files, and what their author may not have meant."""
        code = (*self.sources, *code_of(self.suites))
        files = {file.name: file for file in (*code, *(suite.source for suite in self.suites))}
        guess = guessed_encodings(list(files.values())) if self.options.encoding is None else ""
        readings = (f"{each.location}: {each.message}." for source in self.sources for each in parse(source).readings)
        notes = [guess, self._dialect_doubt(), *(readings if with_readings else ()), *lint_warnings(self.suites)]
        return [note for note in notes if note]

    def _dialect_doubt(self) -> str:
        if self.options.dialect is not None or (mark := dialect_mark(self.sources)) is None:
            return ""
        return (
            f"{mark.location}: {mark.text} is a mark of {mark.products}, but the code runs in the iec dialect, "
            f"where some values differ. Give --dialect {mark.dialect}, or --dialect iec to keep it so."
        )

    def test_helpers(self) -> list[Unseeded]:
        """Test code that is none on its face. A verdict lists it, in case it is a part of the program after all."""
        files = (file for file in self.sources if file.name in self.set_aside and not is_test_file(file))
        units = ((file, unit) for file in files for unit in parse(file).units if isinstance(unit, tree.Pou))
        return [
            Unseeded(
                unit.name.text, file.name, file.locate(unit.name.start).line, 0, f"test code: {reason}", "test-code"
            )
            for file, unit in units
            if not any(base.path[-1].key == "FB_TESTSUITE" for base in unit.extends)
            for reason in [self.set_aside[file.name]]
        ]

    def unread_parts(self) -> list[Unseeded]:
        """A file counts as code that the program uses if a stand-in has taken the place of its namesake."""
        reasons = {file.name: file.reason.removesuffix(".") for file in self.unread}
        for source in self.sources:
            if source.role == "source" and not parse(source).units and parse(source).readings:
                reasons.setdefault(source.name, parse(source).readings[0].message)
        units = (unit for file in self.sources if file.role == "stand-in" for unit in parse(file).units)
        replaced = {unit.name.key for unit in units if isinstance(unit, tree.Pou)}
        return [
            Unseeded(name, name, 1, 0, NOT_READ + reason, "not-simulated" if is_used else "not-read")
            for name, reason in reasons.items()
            for is_used in [PurePosixPath(name).stem.upper() in replaced and not _LIBRARY.search(name)]
        ]

    def inferred(self) -> dict[str, str]:
        """The setting that lists the stand-ins' inferred declarations, file by file. Empty if there is none."""
        files = ((file.name, inferred_names(file)) for file in self.sources if file.role == "stand-in")
        listed = "; ".join(f"{name}: {', '.join(names)}" for name, names in files if names)
        return {INFERRED: listed} if listed else {}

    def with_faults(self, *faults: Fault) -> PlcProject:
        changes = ((source, edits_in(source, faults)) for source in self.sources)
        sources = tuple(source.edited(edits) if edits else source for source, edits in changes)
        return replace(self, sources=sources, is_seeded=True)

    def program(self, only: Collection[Source] | None = None) -> Program:
        """A new one each time: whoever adds entries and tests to it changes its memory."""
        sources = [*self._code, *code_of(self.suites)]
        program = compile_program(sources, self.options.dialect, aliases_of(self.suites), only)
        program.is_secret = self.is_seeded
        return program

    def program_to_check(self) -> Program:
        """With the test code that lies among the sources."""
        tests = [source for source in self.sources if source.role == "test"]
        parsed = [code for test in tests for code in (StTestSuite(test).code() if is_test_file(test) else [test])]
        return compile_program([*self._code, *parsed], self.options.dialect)

    def tested(self, needs_checks: bool = True, program: Program | None = None) -> TestProgram:
        """`program` is one that this project has given, with a fault or without."""
        tested = TestProgram(program or self.program(), needs_checks)
        tested.add_suites(self.suites, self.options.entry, self.cycle)
        return tested


def _is_among(file: UnreadFile, paths: Sequence[Path]) -> bool:
    return any(path.absolute().as_posix().endswith(f"/{file.name}") for path in paths)
