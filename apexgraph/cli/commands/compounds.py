"""`load compounds`."""

from pathlib import Path
from typing import Annotated

import typer

from apexgraph.cli.app import load_app
from apexgraph.cli.output import say


@load_app.command()
def compounds(
    file: Annotated[
        Path,
        typer.Argument(
            help="A table with SMILES or InChI, an SDF file, or a download of ChEBI, HMDB, LIPID MAPS, "
            "COCONUT or PubChemLite."
        ),
    ],
    name: Annotated[str, typer.Option("--name", metavar="NAME", help="What --compounds will call it.")],
) -> None:
    """Load a list of structures, for `identify` to search besides the built-in library."""
    from apexgraph.graph.connection import connect
    from apexgraph.workflows.compounds import load_compounds

    with connect() as graph:
        say(load_compounds(graph, file, name=name).lines())
