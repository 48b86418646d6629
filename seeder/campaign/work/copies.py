"""Which seeds each of a round's copies holds, and what each finding points at. It all follows from the records."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from seeder.campaign.format.records import Copied, Found, HashedFile
from seeder.campaign.state import Round, Signed
from seeder.faults.model import Fault
from seeder.languages.interface import LineOrigin
from seeder.runners.target import Target


@dataclass(frozen=True)
class CopyTrace:
    #: The seeds of each copy.
    copies: tuple[tuple[Fault, ...], ...]
    #: Of each finding.
    origins: tuple[LineOrigin, ...]
    #: The seeds of a copy made now: as the last, and with all that were hit repaired.
    unrepaired: tuple[Fault, ...]
    repaired: tuple[Fault, ...]


def trace(round_: Round, faults: Sequence[Fault], target: Target) -> CopyTrace:
    copies: list[tuple[Fault, ...]] = []
    origins: list[LineOrigin] = []
    present = tuple(faults)

    def without_hits() -> tuple[Fault, ...]:
        hit = {origin.fault for origin in origins}
        return tuple(fault for fault in present if fault.id not in hit)

    events: list[Signed[Copied] | Signed[Found]] = [*round_.copies, *round_.findings]
    for event in sorted(events, key=lambda each: each.record.number):
        if isinstance(event.body, Found):
            origins.append(target.origin(copies[event.body.in_copy - 1], event.body.place))
        else:
            present = without_hits() if event.body.repaired else present
            copies.append(present)
    return CopyTrace(tuple(copies), tuple(origins), present, without_hits())


def hashed(files: Mapping[str, bytes]) -> tuple[HashedFile, ...]:
    return tuple(HashedFile.of(name, "source", files[name]) for name in sorted(files))
