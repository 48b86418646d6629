"""Compiling units on all cores. llvmlite lets only one thread into LLVM, so each further core gets a process."""

import os
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress

from plc_sim.engines.native import llvm
from plc_sim.engines.native.units import Unit
from plc_sim.waiting import begun, result_of

#: Optimising an instruction takes as long as compiling so many without.
_OPTIMISING = 8
#: Starting a process pays if there is this much for it to do, which takes about half a second.
_WORK_FOR_A_PROCESS = 40_000

#: Takes a unit and its machine code.
Done = Callable[[Unit, bytes], None]


def _cost(unit: Unit) -> int:
    return unit.size * (_OPTIMISING if unit.is_optimised else 1)


def compile_units(units: Sequence[Unit], done: Done, jobs: int) -> None:
    """`done` is called in other threads. The caller's own only waits, so that Ctrl-C reaches it."""
    pending = deque(sorted(units, key=_cost, reverse=True))
    spare = sum(map(_cost, pending)) - max(map(_cost, pending), default=0)
    processes = [_start() for _ in range(min(jobs - 1, spare // _WORK_FOR_A_PROCESS))]
    helpers = [process for process in processes if process]
    try:
        helping = [begun(_compile_in, helper, pending, done) for helper in helpers]
        for work in (begun(_compile_here, pending, done), *helping):
            result_of(work)
        if pending:  # a helper has ended early
            result_of(begun(_compile_here, pending, done))
    finally:
        pending.clear()
        for helper in helpers:
            helper.kill()
            helper.wait()


def _next(pending: deque[Unit]) -> Unit | None:
    with suppress(IndexError):
        return pending.popleft()
    return None


def _compile_here(pending: deque[Unit], done: Done) -> None:
    while unit := _next(pending):
        done(unit, llvm.compiled(unit.text, unit.is_optimised))


def _start() -> "subprocess.Popen[bytes] | None":
    with suppress(OSError, TypeError):
        return subprocess.Popen(
            [sys.executable, "-P", "-S", llvm.__file__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "PYTHONPATH": llvm.home()},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    return None


def _compile_in(helper: "subprocess.Popen[bytes]", pending: deque[Unit], done: Done) -> None:
    assert helper.stdin and helper.stdout
    with suppress(OSError), helper.stdin, helper.stdout:
        is_ready = helper.stdout.readline() == llvm.READY + llvm.compiler_identity().encode() + b"\n"
        while is_ready and (unit := _next(pending)):
            try:
                llvm.send(helper.stdin, unit.text.encode(), unit.is_optimised)
                code, _ = llvm.receive(helper.stdout)
            except (OSError, EOFError):
                pending.append(unit)
                return
            done(unit, code)
