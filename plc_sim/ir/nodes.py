"""The typed IR: all that the engines know.

Every width and conversion is explicit. Expressions change nothing, though a Guard can stop the program; their
operands are evaluated from left to right, and a Store's value before its address. Memory is one flat array of bytes:

    0 .. FIRST_ADDRESS   the machine's own words, which no pointer can reach
    .. stack             global variables and instances, at fixed addresses
    .. script            the stack; a pointer reaches only the part in use
    ..                   the test being run
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal

from plc_sim.text.source import Source

# The machine's own words.
CALLER = 4  # U32: the last call of a vendor's built-in library, so that a stop in there is shown at the call
CLOCK = 8  # I64: virtual time in nanoseconds
FUEL = 16  # I64: loop passes left before the watchdog fires
MUTANT = 24  # U32: the number of the fault that is switched on; 0 is the original
DEPTH = 28  # U32: recursive calls under way
PROBES = 32  # U32: where the probes' bytes are
ANSWER = 36  # U8: the value of the last condition that a test asked for
DIGEST = 40  # U64: a running hash of the outputs
SCRATCH = 48  # 8 bytes
LOG = 56  # U32: where the log of a test written in ST is; 0 for a scenario
MARK = 60  # U32: the call in such a test that is being made
FIRST_ADDRESS = 64

# The exceptions that a Catch can take, with their values in CODESYS's __SYSTEM.ExceptionCode.
ACCESS_VIOLATION, DIVIDE_BY_ZERO, FPU_DIVIDE_BY_ZERO = 0x51, 0x102, 0x152

#: Loop passes and recursive calls in one scan.
WATCHDOG = 10_000_000
MAX_RECURSION = 200
#: Strings are checked by their first byte, so this much spare memory follows the stack.
MAX_STRING = 65_535


@dataclass(frozen=True, eq=False)
class Scalar:
    name: str
    size: int
    #: None for a real.
    low: int | None = None
    high: int | None = None

    @property
    def bits(self) -> int:
        return 8 * self.size

    @property
    def is_real(self) -> bool:
        return self.low is None

    @property
    def is_signed(self) -> bool:
        return self.low != 0

    @property
    def range(self) -> tuple[int, int]:
        assert self.low is not None and self.high is not None
        return self.low, self.high

    def holds(self, low: int, high: int) -> bool:
        return self.low is not None and self.high is not None and self.low <= low and high <= self.high


I8, I16, I32, I64 = (Scalar(f"i{n}", n // 8, -(2 ** (n - 1)), 2 ** (n - 1) - 1) for n in (8, 16, 32, 64))
U8, U16, U32, U64 = (Scalar(f"u{n}", n // 8, 0, 2**n - 1) for n in (8, 16, 32, 64))
F32, F64 = Scalar("f32", 4), Scalar("f64", 8)
#: Addresses, sizes and checked indices: 64 bits that never overflow. Memory keeps an address in 32.
ADDRESS = Scalar("i64", 8, *I64.range)
UNSIGNED = {1: U8, 2: U16, 4: U32, 8: U64}

#: A `field` and an `element` are aligned and never the same bytes; `any` promises neither. `machine` is below
#: FIRST_ADDRESS. `script` is the aligned words of the test being run. No run depends on a `probe`.
Access = Literal["field", "element", "any", "machine", "script", "probe"]


@dataclass(frozen=True)
class Trap:
    """Why and where a program stopped. `blocked` is code that the simulator could not compile."""

    kind: Literal["runtime-error", "watchdog", "blocked"]
    message: str
    source: Source
    offset: int
    #: The code with which a Catch takes it; 0 if none can.
    exception: int = 0


@dataclass(slots=True, eq=False)
class Slot:
    """A local variable or a temporary. Until its address is taken, an engine may keep it in a register."""

    #: From the start of the routine's frame; None for a temporary that is only ever a register.
    offset: int | None
    in_memory: bool = False


# Expressions


@dataclass(slots=True, eq=False)
class Const:
    type: Scalar
    value: int | float


@dataclass(slots=True, eq=False)
class Local:
    """The address of a slot."""

    slot: Slot
    type: Scalar = ADDRESS


@dataclass(slots=True, eq=False)
class Load:
    type: Scalar
    address: Expr
    access: Access = "field"


@dataclass(slots=True, eq=False)
class Operation:
    """Integers wrap. `div` and `mod` cut towards zero and never see a zero divisor. A shift's count is in range."""

    type: Scalar
    operator: Literal["add", "sub", "mul", "div", "mod", "and", "or", "xor", "shl", "shr"]
    left: Expr
    right: Expr


Relation = Literal["=", "<>", "<", "<=", ">", ">="]


@dataclass(slots=True, eq=False)
class Compare:
    operator: Relation
    left: Expr
    right: Expr
    #: The user wrote it, so a search may want to know how near it came to turning.
    written: bool = False
    type: Scalar = U8


@dataclass(slots=True, eq=False)
class Convert:
    """Between integers it wraps. From a real it cuts the fraction and saturates, and NaN gives 0."""

    type: Scalar
    operand: Expr


@dataclass(slots=True, eq=False)
class Select:
    """No operand may contain a Guard."""

    type: Scalar
    condition: Expr
    if_true: Expr
    if_false: Expr


@dataclass(slots=True, eq=False)
class Guard:
    """The value, if it is within `low` and `high`; otherwise the trap. With `zero`, if it is not zero."""

    type: Scalar
    value: Expr
    low: Expr
    high: Expr
    trap: Trap
    zero: bool = False


@dataclass(slots=True, eq=False)
class Intrinsic:
    """A function of `operations.MATH`, on F64 (`neg` and `abs` on F32 too), or of `operations.TEXT`, on memory."""

    type: Scalar
    name: str
    operands: list[Expr]


Expr = Const | Local | Load | Operation | Compare | Convert | Select | Guard | Intrinsic


# Statements


@dataclass(slots=True, eq=False)
class Store:
    address: Expr
    value: Expr
    access: Access = "field"


@dataclass(slots=True, eq=False)
class Copy:
    """The two ranges may overlap."""

    target: Expr
    origin: Expr
    size: Expr


@dataclass(slots=True, eq=False)
class Fill:
    target: Expr
    byte: Expr
    size: Expr


@dataclass(slots=True, eq=False)
class Data:
    target: Expr
    content: bytes


@dataclass(slots=True, eq=False)
class Test:
    """A condition, after the statements that prepare it."""

    prelude: list[Stmt]
    value: Expr
    site: int | None = None


@dataclass(slots=True, eq=False)
class Branch:
    arms: list[tuple[Test, list[Stmt]]]
    otherwise: list[Stmt] = field(default_factory=list)
    #: The user wrote it, so its outcomes count in branch coverage.
    written: bool = False


@dataclass(slots=True, eq=False)
class Switch:
    value: Expr
    #: The ranges do not overlap.
    cases: list[tuple[list[tuple[int, int]], list[Stmt]]]
    otherwise: list[Stmt]
    written: bool = False


@dataclass(slots=True, eq=False)
class Loop:
    """Runs `body`, then `step`, while the test holds. Each pass uses fuel, unless there is no trap."""

    test: Test | None
    body: list[Stmt]
    step: list[Stmt]
    trap: Trap | None


@dataclass(slots=True, eq=False)
class Catch:
    """A trap with an exception code ends only the body, even from inside a call."""

    body: list[Stmt]
    #: A register that gets the code, or 0.
    caught: Load


@dataclass(slots=True, eq=False)
class Leave:
    """`continue` goes on at the loop's step."""

    how: Literal["break", "continue", "return"]


@dataclass(slots=True, eq=False)
class JumpTarget:
    """Where a Goto goes on. Linking turns both into conditions and loops, so no engine sees them."""

    name: str


@dataclass(slots=True, eq=False)
class Goto:
    label: str
    #: For jumps back that never end.
    trap: Trap


@dataclass(slots=True, eq=False)
class Invoke:
    routine: Routine
    arguments: list[Expr]
    result: Slot | None
    #: The bytes of the caller's frame in use; the callee's frame starts after them.
    frame: int


@dataclass(slots=True, eq=False)
class Host:
    """Work done in Python for both engines. The function gets the memory and two addresses."""

    function: Callable[[bytearray, int, int], None]
    first: Expr
    second: Expr


@dataclass(slots=True, eq=False)
class Stop:
    trap: Trap


@dataclass(slots=True, eq=False)
class SiteCode:
    """The code of one piece of source text. Linking replaces it, so no engine sees one."""

    number: int
    body: list[Stmt]


Stmt = (
    Store
    | Copy
    | Fill
    | Data
    | Branch
    | Switch
    | Loop
    | Catch
    | Leave
    | JumpTarget
    | Goto
    | Invoke
    | Host
    | Stop
    | SiteCode
)


@dataclass(slots=True, eq=False)
class Routine:
    name: str
    parameters: list[tuple[Slot, Scalar]] = field(default_factory=list)
    #: Read when the routine returns.
    result: Load | None = None
    body: list[Stmt] = field(default_factory=list)
    frame_size: int = 0
    #: Fills in the body, when something first needs it.
    define: Callable[[], None] | None = None
    #: The variables at fixed addresses that it names.
    statics: set[Any] = field(default_factory=set)
    #: And the members of instances.
    members: set[Any] = field(default_factory=set)
    #: For a recursion that goes too deep.
    overflow: Trap | None = None
    #: Its pointers are not checked, and so can reach the machine's words and the script.
    is_trusted: bool = False

    def defined(self) -> Routine:
        if self.define is not None:
            define, self.define = self.define, None
            define()
        return self


def when(condition: Expr, body: list[Stmt], otherwise: list[Stmt] | None = None) -> Branch:
    return Branch([(Test([], condition), body)], otherwise or [])
