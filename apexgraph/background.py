"""Work for the other cores."""

import os
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Future
from contextlib import suppress
from functools import partial
from itertools import starmap
from typing import Any, TypeVar

from apexgraph.errors import ApexgraphError

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

_MOST_THREADS = 4  # each holds its own arrays
_MOST_PROCESSES = 6
_IDLE_PROCESS_S = 2

_this_thread = threading.local()


def in_background(work: Callable[[], _Result]) -> Callable[[], _Result]:
    """Start `work`, and return the function that waits for its result, or raises its error.

    An error or Ctrl+C elsewhere abandons it, so it must change nothing.
    """
    outcome: Future[_Result] = Future()

    def run() -> None:
        _this_thread.is_background = True
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return outcome.result


def on_all_cores(work: Callable[[_Item], _Result], items: Iterable[_Item]) -> Iterator[_Result]:
    """The results in order, for work that is mostly NumPy's or Neo4j's, which lets other threads run."""
    waiting: deque[Callable[[], _Result]] = deque()
    for item in items:
        waiting.append(in_background(partial(work, item)))
        if len(waiting) >= min(os.cpu_count() or 1, _MOST_THREADS):
            yield waiting.popleft()()
    while waiting:
        yield waiting.popleft()()


def in_processes(
    work: Callable[..., _Result], arguments: Iterable[tuple[Any, ...]], most: int
) -> Iterator[_Result]:
    """The results in order, for work that is mostly Python's or RDKit's, which lets no other thread run.

    Unlike those of `multiprocessing`, joblib's workers do not run a user's script again.
    """
    if most < 2:
        yield from starmap(work, arguments)
        return
    from joblib import Parallel, cpu_count, delayed

    workers = Parallel(
        min(most, cpu_count(), _MOST_PROCESSES),
        return_as="generator",
        max_nbytes=None,
        idle_worker_timeout=_IDLE_PROCESS_S,
        initializer=_end_with,
        initargs=(os.getpid(),),
    )
    try:
        yield from workers(delayed(work)(*each) for each in arguments)
    except BrokenExecutor as error:
        raise ApexgraphError(
            "A worker process was killed, most likely for lack of memory. "
            "Set LOKY_MAX_CPU_COUNT=1 to do without workers, and run the command again."
        ) from error


def _end_with(parent: int) -> None:
    """A worker whose command was killed would wait for it for ever."""
    import psutil

    def watch() -> None:
        with suppress(psutil.Error):
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def is_background() -> bool:
    return hasattr(_this_thread, "is_background")
