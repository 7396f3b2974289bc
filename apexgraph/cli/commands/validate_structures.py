"""`validate structures`."""

from pathlib import Path
from typing import Annotated

import typer

from apexgraph.cli.app import validate_app
from apexgraph.cli.options import OutFile, Study
from apexgraph.cli.output import emit_table


@validate_app.command()
def structures(
    truth: Annotated[Path, typer.Argument(help="A table of feature_id, and smiles, inchi or inchikey.")],
    study: Study,
    out: OutFile = None,
) -> None:
    """How often a study's identities and names are right, seeds left out. The study is not changed."""
    from apexgraph.graph.connection import connect
    from apexgraph.workflows.validate_structures import validate_structures

    with connect() as graph:
        table = validate_structures(graph, truth, study=study)
    emit_table(table, out)
