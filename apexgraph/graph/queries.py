"""The query files of `apexgraph.cypher`, by names such as "edges/write"."""

from functools import cache
from importlib.resources import files

_SUFFIX = ".cypher"


@cache
def query_text(name: str) -> str:
    return files("apexgraph.cypher").joinpath(name + _SUFFIX).read_text(encoding="utf-8")


def query_names(folder: str) -> list[str]:
    entries = files("apexgraph.cypher").joinpath(folder).iterdir()
    return sorted(
        f"{folder}/{entry.name.removesuffix(_SUFFIX)}" for entry in entries if entry.name.endswith(_SUFFIX)
    )
