"""Which computer this is, as far as process ids go. Host names won't do: they change, and are shared."""

import hashlib
import socket
import uuid
from functools import cache
from pathlib import Path

import psutil


@cache
def machine_id() -> str:
    """The same for two processes only if each can tell by its id whether the other lives."""
    try:
        # Containers share their host's boot, but each has process ids of its own.
        boot = Path("/proc/sys/kernel/random/boot_id").read_text(encoding="ascii")
        marks: tuple[object, ...] = (boot, Path("/proc/self/ns/pid").stat().st_ino)
    except OSError:
        # If one of these changes, a dead command's lock is merely taken over later.
        marks = (uuid.getnode(), psutil.boot_time() // 60, socket.gethostname())
    return hashlib.sha256(repr(marks).encode()).hexdigest()[:16]
