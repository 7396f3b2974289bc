"""One writer at a time for each study. The lock is a node, so it holds between computers."""

import logging
import os
import socket
import threading
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import psutil

from apexgraph.errors import ApexgraphError, ServerError, StudyBusyError
from apexgraph.graph.client import Graph, Row
from apexgraph.graph.machine import machine_id

log = logging.getLogger(__name__)

RENEW_S = 5.0
STALE_S = 60.0
WAIT_S = 120.0

_tokens: dict[tuple[Graph, int, str], str] = {}  # the locks of this process, by connection, thread and name


@contextmanager
def locked(graph: Graph, name: str) -> Iterator[str]:
    """Hold the lock of a study, or of any shared thing by its name, and yield its token. It may be nested."""
    key = (graph, threading.get_ident(), name)
    if key in _tokens:
        yield _tokens[key]
        return
    token = _tokens[key] = uuid.uuid4().hex
    done, reachable = threading.Event(), True
    try:
        _acquire(graph, name, token)
        threading.Thread(target=_renew, args=(graph, name, token, done), daemon=True).start()
        yield token
    except ServerError:
        reachable = False
        raise
    finally:
        done.set()
        del _tokens[key]
        # A lock that cannot be released is taken over by the next command.
        if reachable:
            with suppress(ApexgraphError):
                graph.write("locks/release", name=name, token=token)


def _acquire(graph: Graph, name: str, token: str) -> None:
    me = {"token": token, "host": socket.gethostname(), "machine": machine_id(), "pid": os.getpid()}
    deadline, told = time.monotonic() + WAIT_S, False
    while True:
        [holder] = graph.write("locks/acquire", name=name, holder=me)
        if holder["token"] == token:
            return
        if holder["token"] is None:  # released as it was read
            continue
        if _abandoned(holder):
            graph.write("locks/release", name=name, token=holder["token"])
            continue
        who = f"Another command (process {holder['pid']} on {holder['host']}) is writing to {name!r}."
        if time.monotonic() > deadline:
            raise StudyBusyError(f"{who} Nothing was changed. Run this one again when it has finished.")
        if not told:
            log.info("%s Waiting for it.", who)
            told = True
        time.sleep(0.25)


def _abandoned(holder: Row) -> bool:
    if holder["silent_s"] > STALE_S:
        return True
    if holder["machine"] != machine_id():
        return False
    if holder["pid"] == os.getpid():
        return holder["token"] not in list(_tokens.values())
    try:
        return psutil.Process(holder["pid"]).status() == psutil.STATUS_ZOMBIE
    except psutil.Error as error:
        return isinstance(error, psutil.NoSuchProcess)


def _renew(graph: Graph, name: str, token: str, done: threading.Event) -> None:
    while not done.wait(RENEW_S):
        with suppress(ApexgraphError):
            graph.write("locks/renew", name=name, token=token)
