"""`demo`: the whole workflow on a simulated study."""

from pathlib import Path
from typing import Annotated

import typer

from apexgraph.cli.app import app
from apexgraph.cli.output import emit_table, say


@app.command("demo")
def demo_command(
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where its files and results go.")] = Path("demo"),
) -> None:
    """Annotate a simulated study, and show its lipids beside the truth."""
    from apexgraph.graph.connection import connect
    from apexgraph.workflows.demo import demo

    with connect() as graph:
        result = demo(graph, out=out)
    lipids = result.lipids
    shown = ["feature_id", "true_name", "name", "formula", "confidence", "flags", "identity"]
    emit_table(lipids[shown], None)
    say(
        [
            f"Next, open {out / 'report.html'}, or try:",
            f"  apexgraph explain {result.study} {lipids['feature_id'].iloc[-1]}",
            f"  apexgraph compare --study {result.study} --groups treated control",
            "  apexgraph browser",
        ]
    )
