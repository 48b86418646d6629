"""A fault as something that an engine can run."""

from plc_sim.link.patches import FaultPatch, NeedsRebuild, Patcher
from plc_sim.link.program import Program
from plc_sim.syntax.diagnostics import CompileError
from seeder.faults.model import Fault
from seeder.languages.edits import edits_of
from seeder.languages.plc.project import PlcProject
from seeder.languages.plc.subject import adds_messages

#: Faults in one build. More would only make it slower to compile and larger.
BUILD_SIZE = 4000
_MANY_FILES = 8


class Patches:
    def __init__(self, project: PlcProject, program: Program) -> None:
        self._project, self._program = project, program
        self._patcher = Patcher(program)
        self._sources = {source.name: source for source in project.sources}

    def prepare(self, fault: Fault) -> FaultPatch | PlcProject | None:
        """A patch; the edited project, for the few faults that change the layout; None if the fault does not compile.

        A fault that adds a warning does not count as compiling: the vendor's compiler would give it away.
        """
        prepared = self.unchecked(fault)
        return None if isinstance(prepared, PlcProject) and self.compiled(prepared) is None else prepared

    def unchecked(self, fault: Fault) -> FaultPatch | PlcProject | None:
        """The same, but it is left to `compiled` whether an edited project compiles."""
        try:
            return self._patcher.mutant(self._sources[fault.file], edits_of(fault))
        except CompileError:
            return None
        except NeedsRebuild:
            return self._project.with_faults(fault)

    def compiled(self, edited: PlcProject) -> Program | None:
        if len(self._sources) >= _MANY_FILES and self.shows_in_its_file(edited):
            return None
        program = edited.program()
        return None if adds_messages(self._program, program) else program

    def shows_in_its_file(self, edited: PlcProject) -> bool:
        """Most edits that do not compile get a new message in their own file, which is far quicker to lower."""
        files = [source for source in edited.sources if source is not self._sources[source.name]]
        return adds_messages(self._program, edited.program(files))

    def mutant(self, fault: Fault) -> FaultPatch | None:
        """The patch, if the fault has one."""
        prepared = self.unchecked(fault)
        return prepared if isinstance(prepared, FaultPatch) else None
