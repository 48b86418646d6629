"""Ctrl-C ends work that is inside a native call. benchmarks/interrupts.py measures how soon."""

import signal
import subprocess
import sys
import threading

import pytest

from seeder.screening.solver.logic import smt, terms
from seeder.screening.solver.logic.turns import in_turns

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")

#: One scan of it takes hours.
ENDLESS = """FUNCTION_BLOCK Slow EXTENDS TcUnit.FB_TestSuite
VAR i : UDINT; text : ARRAY[0..999999] OF BYTE; END_VAR
TEST('slow');
FOR i := 1 TO 1000000000 DO MEMMOVE(ADR(text), ADR(text[1]), 999999); END_FOR;
AssertTrue(Yes(), 'yes'); TEST_FINISHED();
END_FUNCTION_BLOCK
PROGRAM Run VAR slow : Slow; END_VAR TcUnit.RUN(); END_PROGRAM"""
COMMAND = """
import signal, threading
from plc_sim.testing.machine import Machine
from seeder.cli import main

def run(*given, real=Machine.run, **named):
    threading.Timer(0.2, signal.pthread_kill, (threading.main_thread().ident, signal.SIGINT)).start()
    return real(*given, **named)

signal.signal(signal.SIGINT, signal.default_int_handler)
Machine.run = run
main()
"""


def test_a_test_that_loops_within_one_scan_is_ended(tmp_path):
    (tmp_path / "yes.st").write_text("FUNCTION Yes : BOOL Yes := TRUE; END_FUNCTION")
    (tmp_path / "slow.st").write_text(ENDLESS)
    arguments = "test", tmp_path / "yes.st", "--suite", tmp_path / "slow.st", "--dialect", "codesys"
    done = subprocess.run([sys.executable, "-c", COMMAND, *arguments], capture_output=True, text=True, timeout=600)
    assert (done.returncode, done.stderr.strip()) == (130, "interrupted")


def factorise(_=None):
    a, b = (terms.resized(terms.unknown(name, 62), 128) for name in "ab")
    product = terms.constant((2**61 - 1) * (2**61 - 31) + 2**70, 128)
    with smt.Session(smt.Budget(4 * 10**9), exact_integers=True) as session:
        return session.example([], [terms.equal(terms.make("mul", 128, a, b), product)])


@pytest.mark.parametrize("ask", [factorise, lambda: in_turns(factorise, [1, 2, 3], 2)])
def test_the_solver_does_not_take_ctrl_c_for_the_end_of_its_steps(ask):
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.7, signal.pthread_kill, (threading.main_thread().ident, signal.SIGINT)).start()
    try:
        with pytest.raises(KeyboardInterrupt):
            ask()
    finally:
        signal.signal(signal.SIGINT, inherited)
