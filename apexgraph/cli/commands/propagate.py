"""propagate, and its validation."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from apexgraph.annotation.propagation.settings import (
    DEFAULT_HOPS,
    DEFAULT_NAME_CONFIDENCE,
    DEFAULT_TRIALS,
    Settings,
)
from apexgraph.cli import options
from apexgraph.cli.app import app, validate_app
from apexgraph.cli.output import emit_table

Method = Annotated[
    Literal["checked", "published"],
    typer.Option(help="checked tests every formula and name; published is APEX as in the paper."),
]
Losses = Annotated[
    bool, typer.Option("--losses", help="Let the published method annotate lighter neighbours too.")
]
Hops = Annotated[
    int | None,
    typer.Option(
        metavar="N",
        help="The most steps from a seed.  [default: {checked} if checked, {published} if published]".format(
            **DEFAULT_HOPS
        ),
    ),
]
Ppm = Annotated[
    float | None, typer.Option(help="The mass tolerance.  [default: from the study's calibration]")
]
MinConfidence = Annotated[float, typer.Option(help="The least confidence of a propagated formula.")]
MinNameConfidence = Annotated[
    float | None,
    typer.Option(
        help="A relative's name is withheld under this confidence.  "
        f"[default: {', '.join(f'{least} {study}' for study, least in DEFAULT_NAME_CONFIDENCE.items())}]"
    ),
]
Diagnostics = Annotated[
    str | None,
    typer.Option(metavar="NAME|FILE", help="Fragments and losses that confirm a class: gpnae, or a table."),
]


@app.command("propagate")
def propagate_command(
    study: options.Study,
    seed_name: options.SeedName = None,
    method: Method = Settings.method,
    losses: Losses = Settings.losses,
    hops: Hops = Settings.hops,
    ppm: Ppm = Settings.ppm,
    min_confidence: MinConfidence = Settings.min_confidence,
    min_name_confidence: MinNameConfidence = Settings.min_name_confidence,
    diagnostics: Diagnostics = None,
    out: options.OutFile = None,
) -> None:
    """Annotate the seeds' neighbours in the networks (APEX)."""
    from apexgraph.graph.connection import connect
    from apexgraph.workflows.propagate import propagate

    with connect() as graph:
        table = propagate(
            graph,
            study=study,
            seed_name=seed_name,
            method=method,
            losses=losses,
            hops=hops,
            ppm=ppm,
            min_confidence=min_confidence,
            diagnostics=diagnostics,
            min_name_confidence=min_name_confidence,
        )
    emit_table(table, out)


@validate_app.command("seeds")
def seeds_command(
    study: options.Study,
    seed_name: options.SeedName = None,
    method: Method = Settings.method,
    losses: Losses = Settings.losses,
    hops: Hops = Settings.hops,
    ppm: Ppm = Settings.ppm,
    trials: Annotated[
        int, typer.Option(help="The most trials of each leave-out test; more are sampled.")
    ] = DEFAULT_TRIALS,
    out: options.OutFile = None,
) -> None:
    """Hide seeds and see whether the rest recover them; compare what random seed sets annotate."""
    from apexgraph.graph.connection import connect
    from apexgraph.workflows.validate_propagation import validate_seeds

    with connect() as graph:
        table = validate_seeds(
            graph,
            study=study,
            seed_name=seed_name,
            method=method,
            losses=losses,
            hops=hops,
            ppm=ppm,
            trials=trials,
        )
    emit_table(table, out)


@validate_app.command("sirius")
def sirius_command(
    file: Annotated[Path, typer.Argument(help="SIRIUS's formula candidates for the study's features.")],
    study: options.Study,
    source: Annotated[
        Literal["propagation", "assignment", "all"], typer.Option(help="Whose formulas to compare.")
    ] = "propagation",
    out: options.OutFile = None,
) -> None:
    """Count, by layer, the study's formulas that are among SIRIUS's candidates."""
    from apexgraph.graph.connection import connect
    from apexgraph.workflows.validate_propagation import validate_sirius

    with connect() as graph:
        emit_table(validate_sirius(graph, file, study=study, source=source), out)
