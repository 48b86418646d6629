"""A random part of the faults, and what it says of all of them."""

import hashlib
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice

from seeder.faults.model import Fault

#: The normal quantile for an interval of 95%.
_Z = 1.959964


@dataclass(frozen=True)
class Sample:
    #: The faults that were tried, and the candidates that they were drawn from.
    size: int
    candidates: int
    #: With 95% confidence, the share that the tests would find of all faults lies between these. None if none counted.
    low: float | None
    high: float | None


def drawn(faults: Sequence[Fault], size: int, is_valid: Callable[[Fault], bool]) -> list[Fault]:
    """Each fault has a fixed lot. So a larger sample holds the smaller one, and two runs can be compared."""
    by_lot = sorted(faults, key=lambda fault: hashlib.sha256(f"sample {fault.id}".encode()).digest())
    chosen = {fault.id for fault in islice(filter(is_valid, by_lot), size)}
    return [fault for fault in faults if fault.id in chosen]


def interval(found: int, counted: int) -> tuple[float, float] | tuple[None, None]:
    """Wilson's score interval."""
    if not counted:
        return None, None
    middle = found + _Z**2 / 2
    spread = _Z * math.sqrt(found * (counted - found) / counted + _Z**2 / 4)
    low, high = ((middle + sign * spread) / (counted + _Z**2) for sign in (-1, 1))
    return low if found else 0.0, high if found < counted else 1.0
