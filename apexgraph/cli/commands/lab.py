"""`link` and `find`: what carries between studies."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from apexgraph.cli.app import app
from apexgraph.cli.options import OutFile
from apexgraph.cli.output import emit_table
from apexgraph.errors import InputError
from apexgraph.lab.settings import HITS_SHOWN, MIN_STUDIES, UNKNOWNS_SHOWN, Criteria

Ppm = Annotated[float, typer.Option("--ppm", metavar="X", help="How far two m/z values may differ.")]
MinCosine = Annotated[float, typer.Option(metavar="X", help="The lowest cosine of matching spectra.")]
MinMatches = Annotated[int, typer.Option(metavar="N", help="The fewest peaks that matching spectra share.")]
Tolerance = Annotated[float, typer.Option(metavar="DA", help="How far two fragments' m/z may differ.")]


@app.command()
def link(
    study: Annotated[
        str | None, typer.Option(metavar="NAME", help="The study to link (default: every two studies).")
    ] = None,
    to: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Link only to this study. May be repeated.")
    ] = None,
    ppm: Ppm = Criteria.ppm,
    min_cosine: MinCosine = Criteria.min_cosine,
    min_matches: MinMatches = Criteria.min_matches,
    tolerance: Tolerance = Criteria.tolerance_da,
    no_rt: Annotated[bool, typer.Option("--no-rt", help="Do not align retention times.")] = False,
    mass_only: Annotated[
        bool, typer.Option("--mass-only", help="Also link unconfirmed features that share only their m/z.")
    ] = False,
    same_samples: Annotated[
        bool, typer.Option("--same-samples", help="Join a positive and a negative run of the same extracts.")
    ] = False,
    out: OutFile = None,
) -> None:
    """Link the features that are one compound in different studies."""
    from apexgraph.graph.connection import connect
    from apexgraph.workflows.link import link_studies

    with connect() as graph:
        links = link_studies(
            graph,
            study=study,
            to=to or (),
            ppm=ppm,
            min_cosine=min_cosine,
            min_matches=min_matches,
            tolerance_da=tolerance,
            use_rt=not no_rt,
            mass_only=mass_only,
            same_samples=same_samples,
        )
    emit_table(links, out)


@app.command()
def find(
    mz: Annotated[float | None, typer.Option(metavar="X", help="Features near this m/z.")] = None,
    formula: Annotated[str | None, typer.Option(metavar="TEXT", help="Those with this formula.")] = None,
    name: Annotated[
        str | None, typer.Option(metavar="TEXT", help="Those with this in their name or identity.")
    ] = None,
    spectrum: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Those that match a spectrum of this MGF or MSP.")
    ] = None,
    like: Annotated[
        tuple[str, str] | None,
        typer.Option(metavar="STUDY FEATURE", help="Those that match this feature's spectrum."),
    ] = None,
    recurring: Annotated[
        bool, typer.Option("--recurring", help="The unknowns that `link` found in several studies.")
    ] = False,
    min_studies: Annotated[
        int, typer.Option(metavar="N", help="With --recurring: in at least so many.")
    ] = MIN_STUDIES,
    polarity: Annotated[
        Literal["positive", "negative"] | None, typer.Option(help="Only this ion mode.")
    ] = None,
    ppm: Ppm = Criteria.ppm,
    min_cosine: MinCosine = Criteria.min_cosine,
    min_matches: MinMatches = Criteria.min_matches,
    tolerance: Tolerance = Criteria.tolerance_da,
    limit: Annotated[
        int | None,
        typer.Option(
            metavar="N", help=f"The most rows (default: {HITS_SHOWN}; {UNKNOWNS_SHOWN} with --recurring)."
        ),
    ] = None,
    out: OutFile = None,
) -> None:
    """Find features in all studies, by m/z, formula, name or spectrum."""
    from apexgraph.graph.connection import connect
    from apexgraph.workflows import find as workflow

    if recurring and any(value is not None for value in (mz, formula, name, spectrum, like)):
        raise InputError("--recurring cannot be combined with another search")
    with connect() as graph:
        if recurring:
            rows = UNKNOWNS_SHOWN if limit is None else limit
            table = workflow.recurring_unknowns(graph, min_studies=min_studies, polarity=polarity, limit=rows)
        else:
            table = workflow.find(
                graph,
                mz=mz,
                formula=formula,
                name=name,
                spectrum=spectrum,
                like=like,
                polarity=polarity,
                ppm=ppm,
                min_cosine=min_cosine,
                min_matches=min_matches,
                tolerance_da=tolerance,
                limit=HITS_SHOWN if limit is None else limit,
            )
    emit_table(table, out)
