"""`validate truth` and `validate decoys`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from apexgraph.cli.app import validate_app
from apexgraph.cli.commands.assign import MinDegree, Ppm, SeedNetwork
from apexgraph.cli.options import OutFile, Study
from apexgraph.cli.output import emit_table, say
from apexgraph.library.defaults import DEFAULT_SEED_NETWORK


@validate_app.command()
def truth(
    file: Annotated[Path, typer.Argument(help="A table of feature_id (or peak_id) and formula.")],
    study: Study,
    method: Annotated[
        Literal["all", "calibrated", "published", "database"], typer.Option(help="The method to measure.")
    ] = "all",
    seed_network: SeedNetwork = DEFAULT_SEED_NETWORK,
    ppm: Ppm = None,
    withhold: Annotated[
        bool, typer.Option("--withhold", help="Take the true formulas out of the seed network.")
    ] = False,
    shift_masses: Annotated[
        bool, typer.Option("--shift-masses", help="Move every m/z by 15-40 ppm: nothing should be found.")
    ] = False,
    out: OutFile = None,
) -> None:
    """Coverage and accuracy of each `assign` method against known formulas. The study is not changed."""
    from apexgraph.graph.connection import connect
    from apexgraph.workflows.validate_formulas import validate_truth

    with connect() as graph:
        table = validate_truth(
            graph,
            file,
            study=study,
            methods=("database", "published", "calibrated") if method == "all" else (method,),
            seed_network=seed_network,
            ppm=ppm,
            withhold=withhold,
            shift_masses=shift_masses,
        )
    emit_table(table, out)


@validate_app.command()
def decoys(
    file: Annotated[Path, typer.Argument(help="Formulas that are no metabolites, such as those of drugs.")],
    known: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Metabolites' formulas. By default HMDB 4's serum.")
    ] = None,
    seed_network: SeedNetwork = DEFAULT_SEED_NETWORK,
    min_degree: MinDegree = None,
    degrees: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the degree distributions here too.")
    ] = None,
    out: OutFile = None,
) -> None:
    """The share of known and of decoy formulas that a seed network lets through, and their degrees."""
    from apexgraph.graph.connection import connect
    from apexgraph.workflows.validate_formulas import validate_decoys

    with connect() as graph:
        test = validate_decoys(graph, file, known=known, seed_network=seed_network, min_degree=min_degree)
    say(["The share of each set at each degree:", test.degrees.to_string(index=False)])
    if degrees:
        emit_table(test.degrees, degrees)
    emit_table(test.passed, out)
