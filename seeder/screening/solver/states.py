"""States that the original is known to reach, each with the inputs that lead there."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from plc_sim.testing import script
from plc_sim.testing.machine import Machine
from plc_sim.testing.signals import Reading
from seeder.screening.sequences.episodes import Episode, SearchStep, joined
from seeder.screening.solver.logic import terms
from seeder.screening.solver.logic.induction import Guesses, State, mask_of, values_in
from seeder.screening.solver.logic.term import Term
from seeder.screening.solver.logic.walks import Substitution
from seeder.screening.solver.symbolic.cells import SCANS, MemoryCell
from seeder.screening.solver.symbolic.model import ScanModel

#: Ends the name of an unknown that stands for a cell on a fault's side.
TWIN = "'"
#: States that are looked at and that are kept, and the bytes that these may take.
_MOST_VISITS, _MOST_STATES, _MOST_BYTES = 30_000, 2000, 2**26
#: A cell with more values is a measurement or a time, and does not make a state a new one.
_FEW_VALUES = 24


@dataclass(frozen=True, eq=False)
class Reached:
    episode: Episode
    memory: bytes


class KnownStates:
    def __init__(self, model: ScanModel, machine: Machine, episodes: Iterable[Episode]) -> None:
        self._model, self.machine = model, machine
        self._size = machine.image.stack_address
        self._watched = [cell for cell in model.original.written if not model.is_input(cell) and not cell.is_real]
        self._values: dict[MemoryCell, set[bytes]] = {cell: set() for cell in self._watched}
        self._sights: set[tuple[bytes, ...]] = set()
        self._masks: dict[Term, int] = {}
        self._columns: dict[str, list[int]] = {}
        self.all: list[Reached] = []
        #: Those in which some cell first had one of its values.
        self.landmarks: list[Reached] = []
        model.harness.run(machine, ())
        self.cold = self.here(())
        visits = min(_MOST_VISITS, 100 * _MOST_VISITS // (1 + len(self._watched)))
        most = min(_MOST_STATES, _MOST_BYTES // self._size)
        episodes = list(episodes)
        stride = 1 + 2 * sum(map(len, episodes)) // visits
        for episode in episodes[::stride]:
            for so_far in self.visit(episode):
                is_new, has_new_value = self._novelty()
                if is_new and len(self.all) < most * (1 + has_new_value):
                    self.all.append(self.here(so_far))
                    self.landmarks += self.all[-1:] * has_new_value

    def visit(self, episode: Episode) -> Iterator[Episode]:
        """Runs it, and pauses after the first and the last scan of each step."""
        harness, inputs = self._model.harness, dict[int, Reading]()
        done: Episode = ()
        harness.run(self.machine, ())
        for changes, scans in episode:
            for step in (SearchStep(changes, min(1, scans)), SearchStep((), scans - 1))[: 1 + (scans > 1)]:
                body = harness.resumed((step,), inputs) + script.END
                if self.machine.run(body).trap:
                    return
                inputs.update(step.changes)
                done += (step,)
                if step.scans:
                    yield done

    def here(self, episode: Episode) -> Reached:
        return Reached(joined(episode), bytes(self.machine.memory[: self._size]))

    def _novelty(self) -> tuple[bool, bool]:
        """Whether the machine's state is new, and whether the value of one cell is."""
        memory, has_new_value = self.machine.memory, False
        sight = tuple(bytes(memory[cell.address : cell.address + cell.size]) for cell in self._watched)
        if sight in self._sights:
            return False, False
        self._sights.add(sight)
        for cell, value in zip(self._watched, sight, strict=True):
            has_new_value |= value not in self._values[cell]
            self._values[cell].add(value)
        self._watched = [cell for cell in self._watched if len(self._values[cell]) <= _FEW_VALUES]
        return True, has_new_value

    def value(self, state: Reached, cell: MemoryCell) -> int:
        bits = int.from_bytes(state.memory[cell.address : cell.address + cell.size], "little")
        return bits // self._model.harness.entry.cycle if cell is SCANS else bits

    def column(self, unknown: Term) -> list[int]:
        """Its value in each state. A twin has the original's."""
        name = unknown.name.removesuffix(TWIN)
        if name not in self._columns:
            cell = self._model.cells.by_name(name)
            self._columns[name] = [self.value(state, cell) for state in self.all]
        return self._columns[name]

    def guesses(self, conditions: Sequence[Term], learned: Sequence[State]) -> Guesses:
        new = [condition for condition in conditions if condition not in self._masks]
        self._masks |= zip(new, map(mask_of, values_in(new, self.column, len(self.all))), strict=True)
        guesses = Guesses.among(conditions, [self._masks[condition] for condition in conditions], len(self.all))
        for state in learned:
            guesses.learn(state)
        return guesses

    def after(self, episode: Episode) -> Reached | None:
        """None if the original stops."""
        return None if self._model.harness.run(self.machine, episode).trap else self.here(episode)

    def view(self, state: Reached) -> Substitution:
        return self._model.substitution(lambda cell: terms.constant(self.value(state, cell), cell.width))
