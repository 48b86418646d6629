"""The proof that a changed piece of a routine does what the original piece does, whatever the memory holds.

It needs no model of the scan, so it works in a program of any size. Its usual case is two swapped statements.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from plc_sim.ir import nodes as ir, walk
from plc_sim.link.patches import FaultPatch
from plc_sim.link.program import Program
from seeder.screening.solver import regions
from seeder.screening.solver.logic import smt, terms
from seeder.screening.solver.logic.term import Range, Term
from seeder.screening.solver.logic.terms import FALSE, TRUE
from seeder.screening.solver.symbolic import texts
from seeder.screening.solver.symbolic.cells import Unmodelled
from seeder.screening.solver.symbolic.execution import LEAVING, Execution, has_jumps
from seeder.screening.solver.symbolic.memory import LOST, STOPPED, TooLarge
from seeder.screening.solver.symbolic.open_memory import OpenMemory

#: For each piece: the steps of running one side and of reading its results, and those of the solver.
_RUN_STEPS, _SOLVER_STEPS = 4000, 400_000
#: The watchdog counts the passes of loops, so they must be equal too.
_PASSES, _PASS = "passes", ir.JumpTarget("one more pass")


@dataclass(frozen=True)
class _Piece:
    code: Sequence[ir.Stmt]
    #: The bytes of the frame that are in use after it. None if the routine ends with it.
    top: int | None


class _PieceExecution(Execution):
    """The routine's frame can be anywhere."""

    def __init__(self, memory: OpenMemory, frame: Term, patch: FaultPatch | None, follows_calls: bool) -> None:
        super().__init__(memory, terms.unknown("clock", 64), patch)
        self._start, self._follows_calls = frame, follows_calls
        self._frame = replace(self._frame, address=0, depth=2)
        memory.values[_PASSES] = texts.number(0)

    def results(self, piece: _Piece, registers: dict[ir.Slot, Term], result: ir.Load | None) -> list[Term]:
        """What the rest of the program can see of the piece, but for the memory."""
        values = self._memory.values
        keys: list[Hashable] = [(slot, self._frame.depth) for slot in registers]
        values.update(zip(keys, registers.values(), strict=True))
        self._block(piece.code)
        if piece.top is None:
            return [values[_PASSES], *([self._value(result)] if result else [])]
        return [values[key] for key in (_PASSES, *LEAVING, *keys)]

    def _statement(self, statement: ir.Stmt) -> None:
        if statement is _PASS:
            self._memory.put(_PASSES, texts.offset(self._memory.values[_PASSES], 1))
        elif isinstance(statement, ir.Loop) and statement.trap:
            super()._statement(replace(statement, body=[_PASS, *statement.body]))
        elif isinstance(statement, ir.Invoke) and not self._follows_calls:
            raise Unmodelled
        else:
            super()._statement(statement)

    def _in_frame(self, offset: int) -> Term:
        return texts.offset(self._start, self._frame.address + offset)


class InPlaceProofs:
    def __init__(self, program: Program, scans: Sequence[ir.Routine] | None) -> None:
        """`scans` are all that runs after a cold start. With None, tests call what they like and may mock any call."""
        self._program, self._scans = program, scans
        self._frame = terms.unknown("frame", 64, Range(program.symbols.memory.end, 2**30))
        self._procedures = {each.signature.routine: None for each in program.procedures if each.signature}
        self._places: dict[int, list[tuple[ir.Routine, ir.SiteCode | ir.Test]]] = defaultdict(list)
        self._slots: dict[ir.Routine, tuple[Counter[ir.Slot], dict[ir.Slot, int]]] = {}
        #: A fault is kept with its answer, so that no other gets its id.
        self._answers: dict[int, tuple[FaultPatch, bool]] = {}
        #: A handler goes on after a stop, and so sees how far the piece had got.
        self._catches = False
        self._roots = [*(scans or ()), *program.starts.values(), *program.hooks.start_routines(program)]
        for routine in walk.reachable([*self._roots, *self._procedures]):
            for statement in walk.statements(routine.body):
                self._catches |= isinstance(statement, ir.Catch)
                for number, code in regions.own_sites(statement):
                    self._places[number].append((routine, code))

    @cached_property
    def _instances(self) -> dict[ir.Routine, set[int] | None]:
        return regions.first_arguments(self._roots) if self._scans is not None else {}

    def is_harmless(self, patch: FaultPatch) -> bool:
        if id(patch) not in self._answers:
            self._answers[id(patch)] = patch, self._has_proof(patch)
        return self._answers[id(patch)][1]

    def _has_proof(self, patch: FaultPatch) -> bool:
        places = [self._places.get(site, []) for site in patch.patches]
        if any(len(each) != 1 for each in places) or len({each[0][0] for each in places}) != 1:
            return False
        routine = places[0][0][0]
        if routine not in self._procedures or has_jumps(routine.body) or self._is_recursive(routine, patch):
            return False
        with suppress(TooLarge, RecursionError):
            for piece in self._pieces(routine, patch):
                with suppress(smt.OutOfSteps, Unmodelled):
                    if self._is_same(routine, piece, patch):
                        return True
        return False

    def _is_recursive(self, routine: ir.Routine, patch: FaultPatch) -> bool:
        added = [each.routine for each in regions.nodes_in([*patch.patches.values()]) if isinstance(each, ir.Invoke)]
        return routine in walk.reachable([*walk.callees(routine.body), *added])

    def _pieces(self, routine: ir.Routine, patch: FaultPatch) -> Iterator[_Piece]:
        """From the changed code alone to the whole routine."""
        sites = self._program.symbols.sites.all
        first, *others = patch.patches
        if isinstance(test := self._places[first][0][1], ir.Test) and not others:
            yield _Piece([ir.Branch([(test, [ir.Leave("return")])])], sites[first].resume().top)
        for region in regions.regions_around(routine.body, patch.patches):
            yield _Piece(region, max(sites[each.number].resume().top for each in region))
        yield _Piece(routine.body, None)

    def _is_same(self, routine: ir.Routine, piece: _Piece, patch: FaultPatch) -> bool:
        registers, roots = self._registers(routine, piece, patch), {}
        if routine.parameters and (instances := sorted(self._instances.get(routine) or ())):
            instance = terms.unknown("instance", 64, Range(instances[0], instances[-1]))
            registers[routine.parameters[0][0]] = instance
            roots = {} if instance.is_constant else {instance: instances}
        right, wrong = OpenMemory(roots, _RUN_STEPS), OpenMemory(roots, _RUN_STEPS)
        results = [
            _PieceExecution(memory, self._frame, change, self._scans is not None).results(
                piece, registers, routine.result
            )
            for memory, change in ((right, None), (wrong, patch))
        ]
        pairs = list(zip(*results, strict=True))
        right.steps = wrong.steps = _RUN_STEPS
        for stretch in dict.fromkeys(write.stretch for write in (*right.writes, *wrong.writes)):
            if stretch.root is not self._frame or stretch.low < (piece.top or 0):
                pairs.append((right.load(stretch.address, stretch.size), wrong.load(stretch.address, stretch.size)))
        stops = right.values[STOPPED], wrong.values[STOPPED]
        differs = terms.any_of(terms.differs(*pair) for pair in pairs)
        failures = [right.values[LOST], wrong.values[LOST], terms.differs(*stops)]
        failures += [terms.both(terms.negated(stops[0]), differs), stops[0] if self._catches else FALSE]
        if (failure := terms.any_of(failures)).is_constant:
            return failure is not TRUE
        with smt.Session(smt.Budget(_SOLVER_STEPS)) as session:
            return session.example([], [failure]) is None

    def _registers(self, routine: ir.Routine, piece: _Piece, patch: FaultPatch) -> dict[ir.Slot, Term]:
        """Those that live on outside the piece, each with any value. The others are its own temporaries."""
        if routine not in self._slots:
            whole = [routine.body, routine.result, routine.parameters]
            self._slots[routine] = regions.slots_in(whole), _widths(whole)
        (everywhere, widths), inside = self._slots[routine], regions.slots_in(piece.code)
        widths = widths | _widths([*patch.patches.values()])
        named = inside + regions.slots_in([[*patch.patches.values()], routine.result])
        shared = (slot for slot in named if slot.offset is not None or everywhere[slot] > inside[slot])
        kept = (slot for slot in shared if slot in widths and not slot.in_memory)
        return {slot: terms.unknown(f"register {number}", widths[slot]) for number, slot in enumerate(kept)}


def _widths(code: object) -> dict[ir.Slot, int]:
    """Of the slots that it reads."""
    loads = (node for node in regions.nodes_in(code) if isinstance(node, ir.Load))
    return {load.address.slot: load.type.bits for load in loads if isinstance(load.address, ir.Local)}
