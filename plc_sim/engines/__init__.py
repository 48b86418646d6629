"""The two engines. Both run only the IR, and must agree bit for bit."""

from collections.abc import Callable, Collection
from functools import cache
from typing import Protocol

from plc_sim.errors import PlcError
from plc_sim.ir import nodes as ir
from plc_sim.link.linker import Image
from plc_sim.waiting import cores


class Engine(Protocol):
    name: str
    image: Image
    #: Numbered from 1.
    traps: list[ir.Trap]

    def bind(self, memory: bytearray) -> Callable[[], int]:
        """A function that runs the script in this memory, and gives 0 or the number of a trap."""


@cache
def native_problem() -> str | None:
    """Why the native engine cannot run here, if it cannot."""
    from plc_sim.engines.native.llvm import binding

    try:
        binding()
    except (ImportError, OSError, RuntimeError, AttributeError) as error:
        return str(error).splitlines()[0] if str(error) else type(error).__name__
    return None


def choose_engine(wanted: str | None) -> str:
    if wanted not in (None, "native", "python"):
        raise PlcError(f"error: there is no engine '{wanted}'; choose native or python")
    if wanted == "native" and native_problem():
        raise PlcError(f"error: the native engine cannot load ({native_problem()}); use --engine python")
    return wanted or ("python" if native_problem() else "native")


def compile_image(
    image: Image, engine: str, hot: Collection[ir.Routine], is_kept: bool = False, jobs: int | None = None
) -> Engine:
    """The `hot` routines run long enough to be worth optimising.

    A build that `is_kept` goes into the user's cache folder. It must hold no seed, and tell nothing of one.
    """
    if engine == "python":
        from plc_sim.engines.interpreter import Interpreter

        return Interpreter(image)
    from plc_sim.engines.native.engine import NativeEngine

    return NativeEngine(image, hot, is_kept, jobs or cores())
