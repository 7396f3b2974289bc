"""A user's table of diagnostic fragments and losses."""

from pathlib import Path

from apexgraph.chemistry.diagnostics import BUILT_IN, Diagnostic
from apexgraph.errors import InputError
from apexgraph.importers.text.table import read_table
from apexgraph.models import FilePath, Polarity

_LAYOUT = "It needs the columns class, kind (fragment or loss) and mz, and may have polarity."
_POLARITIES: dict[str, Polarity | None] = {"": None, "pos": "positive", "neg": "negative"}


def resolve_diagnostics(name_or_path: FilePath | None) -> tuple[Diagnostic, ...]:
    """A built-in set of diagnostic peaks, or those of a file.

    Args:
        name_or_path: `gpnae`, or a table with the columns class, kind and mz, and perhaps polarity.
    """
    if name_or_path is None:
        return ()
    if str(name_or_path).lower() in BUILT_IN:
        return BUILT_IN[str(name_or_path).lower()]
    if not Path(name_or_path).exists():
        raise InputError("no such file", path=name_or_path, hint=f"Built in: {', '.join(BUILT_IN)}.")
    table = read_table(name_or_path, expect=["class", "kind", "mz"])
    classes, kinds = (table.texts(table.require(name, hint=_LAYOUT)) for name in ("class", "kind"))
    masses = table.numbers(table.require("mz", "mass", hint=_LAYOUT))
    polarities = table.texts(table.find("polarity"))
    diagnostics = []
    for row, (name, kind, mz) in enumerate(zip(classes, kinds, masses, strict=True)):
        polarity = polarities[row].lower()[:3]
        if not name or kind.lower() not in ("fragment", "loss") or not mz > 0:
            raise table.error("this row lacks a class, a kind or an m/z", row, hint=_LAYOUT)
        if polarity not in _POLARITIES:
            raise table.error(
                f"{polarities[row]!r} is not a polarity", row, hint="Write positive or negative."
            )
        is_loss = kind.lower() == "loss"
        diagnostics.append(
            Diagnostic(name, "loss" if is_loss else "fragment", float(mz), _POLARITIES[polarity])
        )
    return tuple(diagnostics)
