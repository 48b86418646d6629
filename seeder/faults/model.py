"""A fault and the evidence that it is one, in terms that hold for any language."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal

#: Per cent of real faults in each class, from the reliability literature: the default weights of the draw.
CLASS_SHARES: Mapping[str, int] = {
    "computation": 9,
    "logic": 26,
    "input-output": 16,
    "data-handling": 18,
    "interface": 17,
    "data-definition": 8,
    "database": 6,
}


@dataclass(frozen=True)
class TextEdit:
    """Replace the characters `start` up to `end` of a file's decoded text."""

    start: int
    end: int
    text: str


@dataclass(frozen=True)
class FileEdit:
    """Replace the characters `start` up to `end` of a vendor's file itself, and not of the ST that is read from it."""

    file: str
    start: int
    end: int
    text: str


@dataclass(frozen=True)
class Fault:
    """A change to one file of the program."""

    #: Does not depend on paths, line numbers or other statements, so a later round knows a revealed seed again.
    id: str
    file: str
    #: The POU, or the function in another language.
    unit: str
    #: Counted from 1, as the vendor's editor shows them.
    line: int
    column: int
    fault_class: str
    operator: str
    #: The changed part alone, such as `>=` and `>`.
    original: str
    replacement: str
    #: The whole lines from `line` on, for a diff.
    before: str
    after: str
    #: Keys of the statements that it touches. Two seeds of a round share none.
    statements: tuple[str, ...]
    edits: tuple[TextEdit, ...]
    #: The rest is for a fault in a drawing. This is its routine and its rung, network or step: `Main, rung 3`.
    place: str = ""
    #: What a seeded copy gets, in place of those `edits` that change ST which is not in the file.
    file_edits: tuple[FileEdit, ...] = ()
    #: JSON of the drawing and of the change, from which a report draws both sides.
    drawing: tuple[str, ...] = ()

    @property
    def change(self) -> str:
        """On one short line: `>= -> >`."""
        sides = [" ".join(code.split()) or "(nothing)" for code in (self.original, self.replacement)]
        if self.drawing and max(map(len, sides)) > 40:  # a box has many pins, and the one that differs must show
            same = sides[0][: next((n for n, (a, b) in enumerate(zip(*sides, strict=False)) if a != b), 0)]
            cut = max(same.rfind(", ") + 2, same.rfind("; ") + 2)
            sides = [f"...{side[cut:]}" if cut > 12 else side for side in sides]
        return " -> ".join(side if len(side) <= 40 else f"{side[:37]}..." for side in sides)


@dataclass(frozen=True)
class WitnessStep:
    """Set these inputs, given as literals of the program's language, then run so many scans."""

    inputs: Mapping[str, str]
    scans: int


@dataclass(frozen=True)
class Witness:
    """An input sequence, from a cold start, after which an output differs from the original's."""

    entry: str
    cycle: str
    steps: tuple[WitnessStep, ...]
    #: Empty where the fault stops the program; `faulty` then holds the run-time error.
    output: str
    original: str
    faulty: str


@dataclass(frozen=True)
class Screening:
    """What is known of a candidate from the program alone, before any test is run.

    witness: some inputs show that it is a fault.
    no-witness: it is proved harmless, so it is never drawn. A search that found nothing is no proof.
    unscreened: it has neither a witness nor a proof. Users read "undecided". It is drawn like any other, and marked.
    too-easy: it stops every run in its first scan, so the draw passes over it.
    invalid: it does not compile, so it is no candidate.
    """

    status: Literal["witness", "no-witness", "unscreened", "too-easy", "invalid"]
    witness: Witness | None = None
    #: Equal for faults that gave the same outputs wherever the search compared them. Empty where that is not known.
    behaviour: str = ""


#: Is told a fault's screening as soon as that is final.
Decided = Callable[[Fault, Screening], None]
