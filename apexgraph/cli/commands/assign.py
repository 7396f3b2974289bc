"""`assign`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from apexgraph.cli.app import app
from apexgraph.cli.options import OutFile, Study
from apexgraph.cli.output import emit_table
from apexgraph.library.defaults import DEFAULT_SEED_NETWORK

SeedNetwork = Annotated[
    str,
    typer.Option(
        metavar="NAME",
        help="hmdb4 or hmdb4-serum (built in), or one made by `load formulas` or `load hmdb`. The paper's "
        "choice, hmdb-endogenous, needs `load hmdb`; HMDB 5 leaves the essential amino acids out of it.",
    ),
]
Ppm = Annotated[
    float | None,
    typer.Option(
        metavar="X", help="The mass tolerance. By default from the calibration; 2 for the other methods."
    ),
]
Reactions = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Your own reactions, as formulas such as CH2 or O-NH.")
]
MinDegree = Annotated[
    int | None,
    typer.Option(metavar="N", help="Published: the least degree. By default 3, and 2 for a blood network."),
]


@app.command()
def assign(
    study: Study,
    method: Annotated[
        Literal["calibrated", "published", "database"],
        typer.Option(help="A likelihood with error rates; Sun et al. 2023; or unique database matches."),
    ] = "calibrated",
    seed_network: SeedNetwork = DEFAULT_SEED_NETWORK,
    ppm: Ppm = None,
    adducts: Annotated[
        list[str] | None, typer.Option(metavar="LIST", help="Search only these, as in '[M+H]+,[M+NH4]+'.")
    ] = None,
    elements: Annotated[
        str | None, typer.Option(metavar="LIST", help="Only these, from CHNOPS, F, Cl, Br, I, Si and Se.")
    ] = None,
    reactions: Reactions = None,
    min_degree: MinDegree = None,
    weights: Annotated[
        tuple[float, float, float] | None,
        typer.Option(metavar="D M I", help="Published: of degree, m/z and isotopes. By default 0.5 0.3 0.2."),
    ] = None,
    max_rounds: Annotated[
        int | None, typer.Option(metavar="N", help="The cap on rounds. By default 3; 50 for published.")
    ] = None,
    out: OutFile = None,
) -> None:
    """Give features a formula through a reaction network of known metabolites. No seeds are needed."""
    from apexgraph.graph.connection import connect
    from apexgraph.workflows.assign import assign as assign_formulas

    with connect() as graph:
        table = assign_formulas(
            graph,
            study=study,
            method=method,
            seed_network=seed_network,
            ppm=ppm,
            adducts=adducts,
            elements=elements,
            reactions=reactions,
            min_degree=min_degree,
            weights=weights,
            max_rounds=max_rounds,
        )
    emit_table(table, out)
