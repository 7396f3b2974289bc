"""Work for a second core, while the first waits for Neo4j."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

_Result = TypeVar("_Result")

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


def is_background() -> bool:
    return hasattr(_this_thread, "is_background")
