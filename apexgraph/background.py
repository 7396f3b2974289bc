"""Work for a second core, while the first waits for Neo4j."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future
from functools import partial
from typing import TypeVar

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

_MOST_THREADS = 4  # each holds its own arrays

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
    """The results in order, for work that is mostly NumPy's, which lets other threads run."""
    waiting: deque[Callable[[], _Result]] = deque()
    for item in items:
        waiting.append(in_background(partial(work, item)))
        if len(waiting) >= min(os.cpu_count() or 1, _MOST_THREADS):
            yield waiting.popleft()()
    while waiting:
        yield waiting.popleft()()


def is_background() -> bool:
    return hasattr(_this_thread, "is_background")
