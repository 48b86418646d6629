"""What a language must give, so that faults can be seeded in its programs."""

from collections.abc import Mapping, Sequence
from typing import Protocol

from seeder.faults.model import Decided, Fault, Screening
from seeder.languages.interface import Change, CodePlace, LineOrigin, Progress, VerdictScope
from seeder.languages.project import SourceFiles


class SubjectProgram(Protocol):
    """The code under test, as the place where faults come from. No suite's content plays a part in any answer."""

    @property
    def project(self) -> SourceFiles: ...

    @property
    def scope(self) -> VerdictScope:
        """What is seeded and what is not."""

    @property
    def candidates(self) -> Sequence[Fault]:
        """Every possible fault, in a fixed order."""

    def is_valid(self, fault: Fault) -> bool:
        """Whether the program compiles with this fault, and gives no new warning."""

    def screen(
        self, faults: Sequence[Fault], progress: Progress | None = None, decided: Decided | None = None
    ) -> Sequence[Screening]:
        """Search for witnesses and proofs.

        A fault's result does not depend on the others in the call. A call costs one compilation, so pass dozens.
        `decided` need not hear of every fault.
        """

    def seeded_copy(self, faults: Sequence[Fault], warning: str | None = None) -> Mapping[str, bytes]:
        """All source files by name with these faults in them, and `warning` as a comment that moves no line."""

    def fit_together(self, faults: Sequence[Fault]) -> bool:
        """Whether a copy with all these faults compiles, with no message that the original lacks, and can run."""

    def origin(self, faults: Sequence[Fault], place: CodePlace) -> LineOrigin:
        """Trace a line of the copy with these faults back to the original."""

    def hand_made(self, change: Change) -> Fault:
        """The fault that a person describes, or InputError. Whether it compiles is for `screen` to say."""
