"""Python's own settings, for the time of a long step."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_OBJECTS_BETWEEN_COLLECTIONS = 500_000
_SWITCH_S = 0.0005


@contextmanager
def tuned_interpreter() -> Iterator[None]:
    """Collect garbage seldom, and switch threads often.

    A step makes millions of rows that hold no cycles, and searching them took a fifth of its time. And a
    thread that talks to Neo4j waits one switch interval for every reply while another thread computes.
    """
    thresholds, interval = gc.get_threshold(), sys.getswitchinterval()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS, *thresholds[1:])
    sys.setswitchinterval(_SWITCH_S)
    try:
        yield
    finally:
        # An inner use, or another thread's, leaves the restoring to the first.
        if thresholds[0] != _OBJECTS_BETWEEN_COLLECTIONS:
            gc.set_threshold(*thresholds)
            sys.setswitchinterval(interval)
