"""Work in other threads, and waiting for it so that Ctrl-C is felt.

Python takes Ctrl-C only between its own instructions, so a long native call belongs in another thread. On Windows,
Ctrl-C does not break a wait either, so every wait is made of short ones.
"""

import os
import threading
import time
from collections.abc import Callable, Collection
from concurrent.futures import Future, wait
from typing import Any, TypeVar

T = TypeVar("T")

#: Seconds.
LONGEST_WAIT = 0.25
#: Seconds. Work that has not ended so long after it was cancelled is left to itself.
_PATIENCE = 0.5
#: A native routine's frame is small, but a recursion has many.
THREAD_STACK = 32 * 2**20


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def result_of(future: Future[T]) -> T:
    while not future.done():
        wait([future], LONGEST_WAIT)
    return future.result()


def begun(work: Callable[..., T], *arguments: object) -> Future[T]:
    """In a thread of its own."""
    future: Future[T] = Future()

    def run() -> None:
        try:
            future.set_result(work(*arguments))
        except BaseException as error:
            future.set_exception(error)

    threading.stack_size(THREAD_STACK)
    threading.Thread(target=run).start()
    return future


def wind_down(futures: Collection[Future[Any]], cancel: Callable[[], object]) -> None:
    """`cancel` is called again and again, since running code may overwrite what it sets."""
    end = time.monotonic() + _PATIENCE
    while not all(future.done() for future in futures) and time.monotonic() < end:
        cancel()
        wait(futures, 0.002)


def interruptibly(work: Callable[[], T], cancel: Callable[[], object] = tuple) -> T:
    """The result of a long native call."""
    if threading.current_thread() is not threading.main_thread():
        return work()
    future = begun(work)
    try:
        return result_of(future)
    finally:
        wind_down([future], cancel)
