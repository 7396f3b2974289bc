"""`report`."""

from pathlib import Path
from typing import Annotated

import typer

from apexgraph.cli.app import app
from apexgraph.cli.options import Study
from apexgraph.cli.output import say


@app.command()
def report(
    study: Study,
    out: Annotated[Path, typer.Option(metavar="FILE", help="Where to write the page.")] = Path("report.html"),
    all_structures: Annotated[
        bool,
        typer.Option("--all-structures", help="Draw every candidate, and not only the likeliest thousand."),
    ] = False,
) -> None:
    """Write a study's results as one HTML page that works offline, to read and to review."""
    from apexgraph.graph.connection import connect
    from apexgraph.workflows.report import write_report

    with connect() as graph:
        path = write_report(graph, study=study, out=out, all_structures=all_structures)
    say(f"Wrote {path}. Open it in a browser.")
