"""Episodes on which one fault may show, found by bounded model checking of the original and the fault side by side."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from plc_sim.link.patches import FaultPatch
from seeder.screening.sequences.episodes import Episode
from seeder.screening.solver.harmless import Pair, looks_different
from seeder.screening.solver.logic import smt, terms
from seeder.screening.solver.logic.term import Term
from seeder.screening.solver.logic.terms import FALSE
from seeder.screening.solver.states import KnownStates, Reached
from seeder.screening.solver.symbolic.cells import MemoryCell
from seeder.screening.solver.unrolling import DEPTHS, InputChoices, Unrolling

#: The solver's steps from one state.
_STEPS = 2_000_000
_STARTS = 4
#: States differ, for the choice of a start, if they do in the cells nearest to the fault.
_NEAR_CELLS, _MOST_LOOKS = 10, 150


def leads(
    pair: Pair, patch: FaultPatch, drive: InputChoices, states: KnownStates, found: Sequence[Reached], effort: float
) -> Iterator[Episode]:
    """At the end of each an output differs, or at least a variable that can reach one. `found` are more states."""
    for start in _starts(pair, patch, states, found):
        budget = smt.Budget(int(effort * _STEPS))
        with suppress(smt.OutOfSteps), smt.Session(budget, exact_integers=True) as session:
            right, wrong = (Unrolling(pair.model, scan, drive, states, start) for scan in (pair.original, pair.faulty))
            for depth in DEPTHS:
                for cells in (pair.outputs, pair.live):
                    goals = [[_parts(pair, right, wrong, scan, cells, budget)] for scan in range(depth)]
                    if way := right.reach(session, goals):
                        yield start.episode + way[0]


def _parts(
    pair: Pair, right: Unrolling, wrong: Unrolling, scan: int, cells: Sequence[MemoryCell], budget: smt.Budget
) -> Term:
    def differs(cell: MemoryCell) -> Term:
        ours, theirs = pair.model.after(pair.original, cell), pair.model.after(pair.faulty, cell)
        return looks_different(cell, right.value(scan, ours, budget), wrong.value(scan, theirs, budget))

    runs = right.is_running(scan + 1, budget)
    stops = terms.differs(runs, wrong.is_running(scan + 1, budget))
    return terms.both(runs, terms.any_of([stops, *map(differs, cells)]))


def _starts(pair: Pair, patch: FaultPatch, states: KnownStates, found: Sequence[Reached]) -> list[Reached]:
    """The cold start, and some states from which the next scan can run the fault's code."""
    model = pair.model
    paths = [path for site in patch.patches for path in pair.original.sites.get(site, ())]
    runs = terms.any_of(paths) if paths else terms.TRUE
    near = model.read_by([pair.original], [runs, *pair.differences[0]])
    near = [cell for cell in near if not model.is_input(cell) and model.kept(cell).high - model.kept(cell).low < 256]
    distinct = {tuple(states.value(s, cell) for cell in near[:_NEAR_CELLS]): s for s in (*states.all[::-1], *found)}
    some = list(distinct.values())
    able = [state for state in some[:: 1 + len(some) // _MOST_LOOKS] if states.view(state)(runs) is not FALSE]
    chosen = [*found[::-1][:2], *able[:: 1 + len(able) // _STARTS]]
    return list(dict.fromkeys([states.cold, *chosen]))
