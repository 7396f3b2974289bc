"""pygoslin, for the rarer classes and the finer levels of shorthand. It takes seconds to import."""

import csv
import re
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

_HEAD = re.compile(r"(?P<head>[A-Za-z0-9(][^ :]*?)[ (]+(?:[OP]-|[dtm])?\d{1,2}:\d{1,2}.{0,100}")


def parse_with_goslin(name: str) -> Any | None:
    """pygoslin's reading of a name that begins with one of its classes, or None."""
    match = _HEAD.fullmatch(name)
    if match is None or match["head"] not in _classes():
        return None
    try:
        return _parser().parse(re.sub(r";(\d)O(?!H)", r";O\1", name))  # MS-DIAL writes ;2O
    except Exception:  # pygoslin raises plain exceptions for what it does not know
        return None


@cache
def _classes() -> frozenset[str]:
    """Its classes and their synonyms, from its own list, so that no other name costs the import."""
    package = find_spec("pygoslin")
    assert package and package.submodule_search_locations
    path = Path(package.submodule_search_locations[0], "data", "goslin", "lipid-list.csv")
    with path.open(encoding="utf-8", newline="") as lines:
        rows = list(csv.reader(lines))
    return frozenset(name.split(" ")[0] for row in rows[1:] for name in (*row[:1], *row[7:]) if name)


@cache
def _parser() -> Any:
    from pygoslin.parser.Parser import LipidParser

    return LipidParser()
