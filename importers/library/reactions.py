"""A user's reactions: a table with a `formula` column and perhaps a `name`, or one formula a line."""

from contextlib import suppress

from apexgraph.chemistry.formula import Formula, parse_change
from apexgraph.chemistry.reactions import Reaction, default_reactions
from apexgraph.errors import InputError
from apexgraph.importers.edges.transformations import read_transformations
from apexgraph.importers.text.table import read_table
from apexgraph.models import FilePath


def read_reactions(path: FilePath) -> tuple[Reaction, ...]:
    """Each runs both ways, so a loss and its gain are one reaction."""
    changes = [transformation.change for transformation in read_transformations(path)]
    names = {reaction.change: reaction.name for reaction in default_reactions()} | _names(path)
    return tuple(
        Reaction(names.get(change) or names.get(change * -1) or str(change), change) for change in changes
    )


def _names(path: FilePath) -> dict[Formula, str]:
    names: dict[Formula, str] = {}
    with suppress(InputError):  # a bare list has no columns
        table = read_table(path, expect=["formula"])
        for text, name in zip(
            table.raw(table.require("formula")), table.texts(table.find("name", "reaction")), strict=True
        ):
            if name:
                names.setdefault(parse_change(text), name)
    return names
