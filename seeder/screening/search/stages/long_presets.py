"""Waits of days or years. They can be run only where the engine skips nearly all of their scans as idle."""

from collections.abc import Sequence

from plc_sim.testing.machine import Machine
from seeder.screening.search import meter
from seeder.screening.search.harness import SearchHarness
from seeder.screening.search.traces import Trace, traced
from seeder.screening.sequences.episodes import SearchStep
from seeder.screening.sequences.prng import Prng

_TRIES, _MOST_WAITS, _FEW_STEPS = 24, 6, 6
#: The work of one try. It is enough for about twenty jumps.
_WORK = 100_000_000
#: A wait is given up after so many tries in a row that could not be skipped.
_PATIENCE = 4


def past_presets(harness: SearchHarness, machine: Machine, known: Sequence[Trace], waits: Sequence[int]) -> list[Trace]:
    """Each episode has the first steps of a `known` one, then one of the `waits`, and then the steps that followed."""
    prng, made = Prng("long presets"), []
    for wait in waits[:: 1 + len(waits) // _MOST_WAITS] if known else ():
        failures = 0
        for _ in range(_TRIES):
            steps = prng.pick(known).episode
            count = 1 + prng.below(prng.pick((1, _FEW_STEPS, len(steps))))
            failures += 1
            with meter.limit(_WORK):
                episode = *steps[:count], SearchStep((), wait + 2), *steps[count : count + _FEW_STEPS]
                made.append(traced(harness, machine, episode))
                failures = 0
            machine.take_probes()
            if failures == _PATIENCE:
                break
    return sorted(made, key=lambda trace: len(trace.episode))
