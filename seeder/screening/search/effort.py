"""How long each stage of the search may go on, from the user's budget and the measured cost of a scan."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from plc_sim.testing.machine import Machine
from seeder.screening.search import meter
from seeder.screening.search.domains import Domain
from seeder.screening.search.harness import SearchHarness
from seeder.screening.sequences.episodes import SearchStep
from seeder.screening.sequences.prng import Prng

#: The work of a usual scan. A heavier one counts as several of the budget.
_USUAL_SCAN = 400
#: Where every scan needs new inputs, making them is the whole cost, and a scan counts as this many of the budget.
_STATELESS_COST = 20
#: Waiting for long presets may add so many budgets of scans, but no more than so many budgets of work.
_MOST_WAITING, _WAITING_WORK = 20, 4
#: Long counts may take so many budgets of work in a program with light scans, and in any other.
_LIGHT_ENDURANCE, _HEAVY_ENDURANCE = 20, 2
#: No stage is cut off before so much work, whatever the budget.
_LEAST_WORK = 100_000_000
#: So many budgets of work may be aimed at one statement.
_AIMING, _LEAST_AIMING = 3, 20_000_000
#: So many budgets of work go into long walks, and into those that change very many values.
_ROAMING, _FLOODING = 12, 6
_TRIAL_RUNS, _TRIAL_SCANS = 4, 50
#: Statements of the IR. A larger program gets a part of the budget.
_LARGE_PROGRAM = 50_000
#: No program gets less than this share of an effort, however large it is.
LEAST_SHARE = 0.1


@dataclass(frozen=True)
class Effort:
    #: The budget in scans of this program.
    scans: int
    #: The work that one of those scans may take.
    scan_work: int
    #: Waiting for long presets may add so many budgets.
    patience: int
    #: The work for long counts.
    endurance: int
    #: The work that may be aimed at one statement.
    aiming: int
    #: The work for long walks.
    roaming: int
    #: The work for walks that change very many values.
    flooding: int

    def work(self, budgets: float) -> float:
        """A limit for so many budgets, which is met only if the scans become heavier than they were measured."""
        return _LEAST_WORK + 2 * budgets * self.scans * self.scan_work


def share_for(size: int, limit: int) -> float:
    """Of an effort: all of it up to the limit, and a quarter at twice that size."""
    return min(1, max(LEAST_SHARE, (limit / max(1, size)) ** 2))


def budget_for(size: int, budget: int) -> int:
    """Optimising a very large program does not pay, and most of its faults stay open."""
    return math.ceil(budget * share_for(size, _LARGE_PROGRAM))


def effort_for(harness: SearchHarness, machine: Machine, domains: Sequence[Domain], budget: int) -> Effort:
    work, cost = budget * _USUAL_SCAN, _scan_cost(harness, machine, domains)
    wanted = max(1, budget // _STATELESS_COST if harness.is_stateless else budget)
    scans = max(min(wanted, _TRIAL_SCANS), min(wanted, work // cost))
    patience = max(1, min(_MOST_WAITING, _WAITING_WORK * work // (scans * cost)))
    endurance = work * (_LIGHT_ENDURANCE if scans == wanted else _HEAVY_ENDURANCE)
    aiming = max(_LEAST_AIMING, _AIMING * wanted * _USUAL_SCAN)
    return Effort(scans, max(cost, work // scans), patience, endurance, aiming, _ROAMING * work, _FLOODING * work)


def _scan_cost(harness: SearchHarness, machine: Machine, domains: Sequence[Domain]) -> int:
    """The mean work of a scan over a few runs, the first with no input set."""
    prng, before, scans = Prng("cost"), meter.spent(), 0
    driven = domains[: len(domains) - harness.presets]
    starting = 0
    with meter.limit(_LEAST_WORK):
        harness.run(machine, ())
        start = meter.spent() - before
        for run in range(_TRIAL_RUNS + 1):
            changes = tuple((index, domain.any(prng, None)) for index, domain in enumerate(driven)) if run else ()
            starting += start
            scans += harness.run(machine, (SearchStep(changes, _TRIAL_SCANS),)).scans
    return max(1, (meter.spent() - before - starting) // max(1, scans))
