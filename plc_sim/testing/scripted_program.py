"""A program as the test runner's scripts see it: its entries, and the routines that they call by number."""

from collections.abc import Collection, Mapping, Sequence

from plc_sim.engines import Engine, compile_image
from plc_sim.errors import PlcError
from plc_sim.ir import nodes as ir
from plc_sim.link import entries, linker
from plc_sim.link.entries import Entry
from plc_sim.link.patches import FaultPatch
from plc_sim.link.program import Program
from plc_sim.link.schemata import Probing
from plc_sim.lowering import procedures
from plc_sim.model.scopes import Scope
from plc_sim.syntax.diagnostics import Diagnostic, render
from plc_sim.testing import script
from plc_sim.testing.signals import Signal

#: Optimising pays once a build will run about this many scans.
WORTH_OPTIMISING = 300_000


class ScriptedProgram:
    def __init__(self, program: Program, needs_checks: bool = True) -> None:
        if program.stray_errors:
            raise PlcError(render(d for d in program.diagnostics if d.severity == "error"))
        self.program, self.needs_checks = program, needs_checks
        self._entries: dict[tuple[Scope, int | None, str | None], Entry] = {}
        self._numbers: dict[ir.Routine, int] = {}

    def entry(self, scope: Scope, cycle: int | None, plant: str | None = None) -> Entry:
        key = (scope, cycle, plant and plant.upper())
        if key not in self._entries:
            self.refuse_errors([scope])
            entry = self._entries[key] = entries.make_entry(self.program, scope, cycle, plant)
            self.refuse_errors([part.scope for part in (*entry.parts, *filter(None, [entry.plant]))])
        return self._entries[key]

    def refuse_errors(self, scopes: Sequence[Scope]) -> None:
        """Every scan starts in these, so no test could run."""
        for scope in scopes:
            errors = [d for d in self.program.diagnostics_of(scope) if d.severity == "error"]
            if errors and (scope.block is None or self._body_is_blocked(scope)):
                raise PlcError(render([*errors, *(d for d in self.errors() if d.source is scope.source)]))

    def _body_is_blocked(self, scope: Scope) -> bool:
        body = self.program.symbols.procedure_of(scope)
        return body.signature is None or bool(linker.blocks([procedures.signature(body).routine.defined()]))

    def errors(self) -> list[Diagnostic]:
        return [diagnostic for diagnostic in self.program.diagnostics if diagnostic.severity == "error"]

    def number(self, routine: ir.Routine) -> int:
        """The number by which a script calls a routine."""
        return self._numbers.setdefault(routine, len(self._numbers) + 1)

    def start_step(self, entry: Entry, always: Sequence[bytes] = ()) -> bytes:
        self.number(entry.named)
        plant = self.number(entry.plant_scan) if entry.plant_scan else 0
        return script.step(script.Opcode.START, terms=always, plant=plant, scan=self.number(entry.scan))

    def must_hold(self, entry: Entry, signal: Signal) -> bool:
        """An input is written before every scan, as its caller or its card would, if anything else can change it.

        So is whatever the plant drives, which lets a test force a sensor. All other variables are set once.
        """
        symbols = self.program.symbols
        instances = [part.instance for part in entry.parts]
        path = signal.variables[1:] if signal.variables[0] in instances else signal.variables
        if not path:
            return False
        if entry.driven.intersection(path):
            return True
        is_input = path[0].section == "VAR_INPUT" or any(variable.area == "I" for variable in path)
        writers = symbols.sites.writes[path[0]]
        if entry.plant is not None and path[0].section == "VAR_GLOBAL" and path[0] is not entry.plant.instance:
            is_input |= any(n is not None and symbols.sites.all[n].scope.top is entry.plant.scope for n in writers)
        return is_input and (bool(writers) or path[-1].overlaps)

    def link(
        self,
        mutants: Mapping[int, FaultPatch] | None = None,
        probing: Probing = "none",
        has_moments: bool = False,
        kept_quick: Collection[ir.Routine] = (),
    ) -> linker.Image:
        return linker.link(self.program, list(self._numbers), mutants or {}, probing, has_moments, kept_quick)

    def compile(
        self, engine: str, scans: int, mutants: Mapping[int, FaultPatch] | None = None, probing: Probing = "none"
    ) -> Engine:
        """`scans` is about how many the build will run."""
        image = self.link(mutants, probing)
        return compile_image(image, engine, image.bodies if scans >= WORTH_OPTIMISING else ())
