"""`identify`."""

from typing import Annotated

import typer

from apexgraph.cli.app import app
from apexgraph.cli.options import OutFile, Study
from apexgraph.cli.output import emit_table

Compounds = Annotated[
    list[str] | None,
    typer.Option(
        "--compounds",
        metavar="NAME",
        help="Search this list from `load compounds` besides the built-in library. May be repeated.",
    ),
]


@app.command()
def identify(study: Study, compounds: Compounds = None, out: OutFile = None) -> None:
    """Rank the known structures of each feature's formulas, by fame, fragments and neighbours."""
    from apexgraph.graph.connection import connect
    from apexgraph.workflows.identify import identify as identify_study

    with connect() as graph:
        table = identify_study(graph, study=study, compounds=compounds or ())
    emit_table(table, out)
