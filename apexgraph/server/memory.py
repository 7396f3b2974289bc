"""How much memory the local server may take, within what the computer has."""

import os
import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from apexgraph.errors import ServerError

LEAST_MB = 128
MOST_SHARE_BY_DEFAULT = 0.5  # Python and the system need the rest
_CONTAINER_LIMITS = (Path("/sys/fs/cgroup/memory.max"), Path("/sys/fs/cgroup/memory/memory.limit_in_bytes"))


class Memory(NamedTuple):
    heap_mb: int = 2560  # for queries and transactions
    page_cache_mb: int = 512  # for the stored graph


def chosen_memory() -> Memory:
    """The user's sizes, or the defaults, which shrink on a small computer."""
    total_mb = machine_memory_mb()
    scale = min(1, MOST_SHARE_BY_DEFAULT * total_mb / sum(Memory()))
    heap_mb, page_cache_mb = (max(LEAST_MB, int(size * scale)) for size in Memory())
    memory = Memory(_size("APEXGRAPH_HEAP", heap_mb), _size("APEXGRAPH_PAGE_CACHE", page_cache_mb))
    if sum(memory) > total_mb:
        raise ServerError(
            f"Neo4j would need more memory than this computer has: a heap of {memory.heap_mb:,} MB and a "
            f"page cache of {memory.page_cache_mb:,} MB, of {total_mb:,} MB in all. "
            "Lower APEXGRAPH_HEAP or APEXGRAPH_PAGE_CACHE, or unset them."
        )
    return memory


def machine_memory_mb() -> int:
    """In a container, its limit."""
    sizes = [psutil.virtual_memory().total]
    for limit in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):  # "max" stands for no limit
            sizes.append(int(limit.read_text(encoding="ascii")))
    return min(sizes) // 2**20


def _size(variable: str, default_mb: int) -> int:
    if not (text := os.environ.get(variable)):
        return default_mb
    size = re.fullmatch(r"(\d+(?:\.\d+)?) ?([mg])i?b?", text.strip().lower())
    megabytes = round(float(size[1]) * (1024 if size[2] == "g" else 1)) if size else 0
    if megabytes < LEAST_MB:
        raise ServerError(f"{variable} is {text!r}. Give a size of {LEAST_MB}m or more, such as 4g.")
    return megabytes
