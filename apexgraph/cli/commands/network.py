"""`network mass`, `network spectral`, `network homologous` and `network ions`."""

from pathlib import Path
from typing import Annotated, Any, Literal

import typer
from typer.core import TyperCommand

from apexgraph.cli.app import network_app
from apexgraph.cli.options import OutFile, Study
from apexgraph.cli.output import emit_table
from apexgraph.networks.limits import MAX_EDGES
from apexgraph.networks.settings import IonSettings, MassSettings, SeriesRules, SpectralSettings

MaxEdges = Annotated[int, typer.Option(metavar="N", min=1, help="Refuse to build a larger network.")]


class BareGaps(TyperCommand):
    """Reads `--gaps` without a number as `--gaps 1`. Typer has no options whose value is optional."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        spelt_out = [
            "--gaps=1" if word == "--gaps" and following.startswith("--") else word
            for word, following in zip(args, [*args[1:], "--"], strict=False)
        ]
        return super().parse_args(ctx, spelt_out)


@network_app.command()
def mass(
    study: Study,
    transformations: Annotated[
        str, typer.Option(metavar="NAME|FILE", help="general, gpnae, ascaroside, or a file of formulas.")
    ] = MassSettings.transformations,
    ppm: Annotated[
        float, typer.Option(metavar="X", help="The mass error allowed for each feature.")
    ] = MassSettings.ppm,
    max_edges: MaxEdges = MAX_EDGES,
    out: OutFile = None,
) -> None:
    """Join features whose m/z differ by a known transformation."""
    from apexgraph.graph.connection import connect
    from apexgraph.workflows.networks import build_mass_network

    with connect() as graph:
        edges = build_mass_network(
            graph, study=study, transformations=transformations, ppm=ppm, max_edges=max_edges
        )
    emit_table(edges, out)


@network_app.command()
def spectral(
    study: Study,
    tolerance: Annotated[
        float, typer.Option(metavar="DA", help="How far matching peaks may differ.")
    ] = SpectralSettings.tolerance_da,
    min_cosine: Annotated[
        float, typer.Option(metavar="X", help="The lowest cosine of an edge.")
    ] = SpectralSettings.min_cosine,
    min_matches: Annotated[
        int, typer.Option(metavar="N", help="The fewest matched peaks of an edge.")
    ] = SpectralSettings.min_matches,
    no_filter: Annotated[
        bool, typer.Option("--no-filter", help="Use every peak, without GNPS's peak filters.")
    ] = False,
    top_k: Annotated[
        int | None, typer.Option(metavar="K", help="Keep only edges among the K best of both their ends.")
    ] = None,
    max_edges: MaxEdges = MAX_EDGES,
    out: OutFile = None,
) -> None:
    """Join features with similar MS2 spectra, by modified cosine."""
    from apexgraph.graph.connection import connect
    from apexgraph.workflows.networks import build_spectral_network

    with connect() as graph:
        edges = build_spectral_network(
            graph,
            study=study,
            tolerance_da=tolerance,
            min_cosine=min_cosine,
            min_matches=min_matches,
            filter_peaks=not no_filter,
            top_k=top_k,
            max_edges=max_edges,
        )
    emit_table(edges, out)


@network_app.command(cls=BareGaps)
def homologous(
    study: Study,
    gaps: Annotated[
        int, typer.Option(metavar="[N]", help="Let a series miss one member, or N that are not adjacent.")
    ] = SeriesRules.gaps,
    units: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Repeating units, such as CF2, in place of those of C, H and O."),
    ] = None,
    ppm: Annotated[
        float, typer.Option(metavar="X", help="The mass error allowed for each feature.")
    ] = SeriesRules.ppm,
    min_length: Annotated[
        int, typer.Option(metavar="N", help="The fewest features in a series.")
    ] = SeriesRules.min_length,
    min_rt_step: Annotated[
        float, typer.Option(metavar="S", help="The least RT step, in seconds.")
    ] = SeriesRules.min_rt_step_s,
    max_rt_step: Annotated[
        float, typer.Option(metavar="S", help="The greatest RT step, in seconds.")
    ] = SeriesRules.max_rt_step_s,
    rt_tolerance: Annotated[
        float, typer.Option(metavar="S", help="Adjacent RT steps may differ by twice this many seconds.")
    ] = SeriesRules.rt_tolerance_s,
    elution: Annotated[
        Literal["auto", "rising", "falling"], typer.Option(help="Which way RT moves as the mass grows.")
    ] = SeriesRules.elution,
    out: OutFile = None,
) -> None:
    """Find homologous series: a constant m/z step with a smooth RT trend."""
    from apexgraph.graph.connection import connect
    from apexgraph.workflows.networks import build_homologous_network

    with connect() as graph:
        edges = build_homologous_network(
            graph,
            study=study,
            gaps=gaps,
            units=units,
            ppm=ppm,
            min_length=min_length,
            min_rt_step_s=min_rt_step,
            max_rt_step_s=max_rt_step,
            rt_tolerance_s=rt_tolerance,
            elution=elution,
        )
    emit_table(edges, out)


@network_app.command()
def ions(
    study: Study,
    ppm: Annotated[
        float, typer.Option(metavar="X", help="The most that an m/z step may be off.")
    ] = IonSettings.ppm,
    rt_tolerance: Annotated[
        float, typer.Option(metavar="S", help="The most seconds between ions of one compound.")
    ] = IonSettings.rt_tolerance_s,
    out: OutFile = None,
) -> None:
    """Group isotopologues, adducts, multimers and in-source losses."""
    from apexgraph.graph.connection import connect
    from apexgraph.workflows.networks import build_ion_network

    with connect() as graph:
        edges = build_ion_network(graph, study=study, ppm=ppm, rt_tolerance_s=rt_tolerance)
    emit_table(edges, out)
