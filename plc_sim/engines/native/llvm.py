"""From LLVM assembly to machine code, and into this process. This is the only module that uses llvmlite.

Run as a script, it compiles the units that it is sent. It imports nothing else of ours, so that it starts quickly.
"""

import ctypes
import signal
import struct
import sys
import threading
import weakref
from collections.abc import Iterable, Sequence
from contextlib import ExitStack, suppress
from functools import cache
from pathlib import Path
from typing import IO, Any

#: LLVM calls these of its own accord, the roundings where the processor has none. One that it cannot find ends the
#: process, and on Windows it would take each from whichever loaded library has the name.
_ROUNDINGS = ("trunc", "floor", "ceil", "rint", "round")
_C_HELPERS = ("memcpy", "memmove", "memset", *_ROUNDINGS, *(f"{name}f" for name in _ROUNDINGS))
#: By library. `__chkstk` touches each page of a frame that is larger than one.
WINDOWS_HELPERS = {"ucrtbase": _C_HELPERS, "ntdll": ("__chkstk",)}
#: Raise this with any change to how a text is compiled, since compiled code is kept.
_RECIPE = 1
#: What goes before a unit or its code in a pipe: the length, and whether it is optimised.
_HEAD = struct.Struct("<Q?")
_loading = threading.Lock()


@cache
def binding() -> Any:
    """Raises ImportError or OSError where llvmlite is missing or may not make executable memory."""
    if ctypes.sizeof(ctypes.c_void_p) != 8:
        raise OSError("it needs a 64-bit Python")
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    llvm.check_jit_execution()
    return llvm


@cache
def _offer(names: tuple[str, ...]) -> None:
    """Functions of the C library, each as `plc_` and its name."""
    llvm, library = binding(), ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None)
    for name in names:
        llvm.add_symbol(f"plc_{name}", _address(library, name))
    for file, helpers in WINDOWS_HELPERS.items() if sys.platform == "win32" else ():
        for name in helpers:
            with suppress(AttributeError):  # LLVM's own search may still find it
                llvm.add_symbol(name, _address(ctypes.CDLL(file), name))


def _address(library: ctypes.CDLL, name: str) -> int | None:
    return ctypes.cast(library[name], ctypes.c_void_p).value


@cache
def _processor() -> tuple[str, str, str]:
    llvm, features = binding(), ""
    with suppress(RuntimeError):
        features = llvm.get_host_cpu_features().flatten()
    return llvm.get_process_triple(), llvm.get_host_cpu_name(), features


@cache
def compiler_identity() -> str:
    """All but the text that decides the machine code."""
    import llvmlite

    return repr((_RECIPE, llvmlite.__version__, binding().llvm_version_info, _processor()))


def home() -> str:
    """The folder in which llvmlite is installed."""
    return str(Path(binding().__file__).parents[2])


def _machine(is_optimised: bool) -> Any:
    triple, name, features = _processor()
    target = binding().Target.from_triple(triple)
    return target.create_target_machine(cpu=name, features=features, opt=2 * is_optimised, jit=True)


def compiled(text: str, is_optimised: bool) -> bytes:
    """An object file. Optimised code runs several times faster, and takes several times longer to compile."""
    llvm = binding()
    with ExitStack() as made:
        machine = made.enter_context(_machine(is_optimised))
        module = made.enter_context(llvm.parse_assembly(text, made.enter_context(llvm.create_context())))
        module.triple, module.data_layout = machine.triple, str(machine.target_data)
        module.verify()
        if is_optimised:
            _optimise(llvm, module, machine)
        return bytes(machine.emit_object(module))


def _optimise(llvm: Any, module: Any, machine: Any) -> None:
    tuning = llvm.create_pipeline_tuning_options(speed_level=2)
    tuning.loop_vectorization = tuning.slp_vectorization = tuning.loop_unrolling = False
    builder = llvm.create_pass_builder(machine, tuning)
    passes = builder.getModulePassManager()
    passes.run(module, builder)
    # llvmlite never frees the passes: the class inherits an empty `_dispose` ahead of the one that would.
    with suppress(AttributeError):
        llvm.newpassmanagers.NewPassManager._dispose(passes)
        passes.detach()


class LoadedCode:
    """Object files in this process, linked to each other. Their memory is freed with this object."""

    def __init__(self, objects: Iterable[bytes], library_names: Sequence[str]) -> None:
        llvm = binding()
        with _loading:
            _offer(tuple(library_names))
            made = [llvm.create_context()]
            # At exit a thread may still be in the code, so it is left to the system.
            weakref.finalize(self, _close_last_first, made).atexit = False
            machine, empty = _machine(False), llvm.parse_assembly("", made[0])
            made.append(empty)
            empty.triple, empty.data_layout = machine.triple, str(machine.target_data)
            self._linked = llvm.create_mcjit_compiler(empty, machine)
            made.append(self._linked)
            for each in objects:
                self._linked.add_object_file(llvm.ObjectFileRef.from_data(each))
            self._linked.finalize_object()

    def address_of(self, name: str) -> int:
        return int(self._linked.get_function_address(name))


def _close_last_first(made: list[Any]) -> None:
    """A context frees its modules, so it must go last. The cycle collector would keep to no order."""
    for each in reversed(made):
        each.close()


def send(pipe: IO[bytes], content: bytes, is_optimised: bool) -> None:
    pipe.write(_HEAD.pack(len(content), is_optimised) + content)
    pipe.flush()


def receive(pipe: IO[bytes]) -> tuple[bytes, bool]:
    """Raises EOFError if the other side has ended."""
    if len(head := pipe.read(_HEAD.size)) == _HEAD.size:
        size, is_optimised = _HEAD.unpack(head)
        if len(content := pipe.read(size)) == size:
            return content, is_optimised
    raise EOFError


#: A helper's first message. Anything else that it may print at its start then makes it unusable, and no more.
READY = b"ready to compile "

if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(EOFError, OSError):
        sys.stdout.buffer.write(READY + compiler_identity().encode() + b"\n")
        sys.stdout.buffer.flush()
        while True:
            unit, level = receive(sys.stdin.buffer)
            send(sys.stdout.buffer, compiled(unit.decode(), level), level)
