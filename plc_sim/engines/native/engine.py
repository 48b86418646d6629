"""Building an image from its units, and calling it."""

import ctypes
import hashlib
from collections.abc import Callable, Collection, Sequence
from itertools import accumulate

from plc_sim.engines.native import code_cache, llvm
from plc_sim.engines.native.compilers import compile_units
from plc_sim.engines.native.llvm_text import parts_of
from plc_sim.engines.native.runtime import LIBRARY_MATH
from plc_sim.engines.native.units import ImageText, Unit
from plc_sim.ir import nodes as ir
from plc_sim.link.linker import Image

_HOST = ctypes.CFUNCTYPE(None, ctypes.c_int64, ctypes.c_int64, ctypes.c_int64)
# A call through CFUNCTYPE releases Python's lock, so threads use all cores on one compiled image.
_RUN = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_void_p, _HOST)
_recent = code_cache.RecentCode()


class NativeEngine:
    name = "native"

    def __init__(self, image: Image, hot: Collection[ir.Routine], is_kept: bool, jobs: int) -> None:
        self.image = image
        written = ImageText(image)
        texts = written.routines.values()
        self.traps = [trap for text in texts for trap in text.traps]
        firsts = accumulate((len(text.traps) for text in texts), initial=1)
        self._first_traps = {text.number: first for text, first in zip(texts, firsts, strict=False)}
        self._hosts = {text.number: text.hosts for text in texts if text.hosts}
        self._code = llvm.LoadedCode(_machine_code(written.units(hot), is_kept, jobs), [*LIBRARY_MATH, "strnlen"])
        self._run = _RUN(self._code.address_of("run"))

    def bind(self, memory: bytearray) -> Callable[[], int]:
        view = (ctypes.c_char * len(memory)).from_buffer(memory)
        errors: list[BaseException] = []

        def call_host(status: int, first: int, second: int) -> None:
            try:
                number, position = parts_of(status)
                self._hosts[number][position](memory, first, second)
            except BaseException as error:  # ctypes would only print it
                errors.append(error)

        host = _HOST(call_host)

        def run() -> int:
            status = self._run(view, host)
            if errors:
                raise errors.pop()
            if not status:
                return 0
            number, position = parts_of(status)
            return self._first_traps[number] + position

        return run


def _machine_code(units: Sequence[Unit], is_kept: bool, jobs: int) -> list[bytes]:
    """A build that is not kept does not even read the folder. The times of its files would tell where the seeds are."""
    folder = code_cache.users_folder() if is_kept else None
    keys = {unit: _key(unit) for unit in units}
    found: dict[Unit, bytes] = {}

    def done(unit: Unit, code: bytes) -> None:
        found[unit] = code
        _recent.put(keys[unit], code)
        if folder:
            folder.put(keys[unit], code)

    for unit, key in keys.items():
        if code := folder and folder.get(key):
            found[unit] = code
            _recent.put(key, code)
        elif code := _recent.get(key):
            done(unit, code)
    if missing := [unit for unit in units if unit not in found]:
        compile_units(missing, done, jobs)
    if folder:
        folder.trim()
    return [found[unit] for unit in units]


def _key(unit: Unit) -> str:
    return hashlib.sha256(f"{llvm.compiler_identity()} {unit.is_optimised}\n{unit.text}".encode()).hexdigest()
