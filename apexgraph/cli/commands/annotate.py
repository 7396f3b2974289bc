"""annotate: the other commands in a row."""

import re
from pathlib import Path
from typing import Annotated, Literal

import typer

from apexgraph.annotation.propagation.settings import Settings
from apexgraph.cli import options
from apexgraph.cli.app import app
from apexgraph.cli.commands import assign, load, network, propagate
from apexgraph.importers.seeds.settings import SeedRules
from apexgraph.library.defaults import DEFAULT_SEED_NETWORK
from apexgraph.networks.settings import MassSettings, SeriesRules, SpectralSettings


@app.command("annotate", cls=network.BareGaps)
def annotate_command(
    features: Annotated[Path, typer.Argument(help="A feature table of any program.")],
    spectra: Annotated[Path | None, typer.Option(metavar="FILE", help="Its MS2 spectra: MGF or MSP.")] = None,
    edges: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE", help="Edges, in place of building the layers they hold. May be repeated."
        ),
    ] = None,
    seeds: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Known compounds, library hits or a library. May be repeated."),
    ] = None,
    seed_name: options.SeedName = None,
    polarity: options.Polarity = None,
    rt_unit: options.RtUnit = None,
    study: Annotated[
        str | None, typer.Option(metavar="NAME", help="The study's name.  [default: that of the table]")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where the results go.  [default: STUDY-results]")
    ] = None,
    replace: load.Replace = False,
    method: Annotated[
        Literal["checked", "calibrated", "published"],
        typer.Option(help="checked propagation with calibrated assignment, or both methods as published."),
    ] = Settings.method,
    ppm: propagate.Ppm = None,
    transformations: Annotated[
        str, typer.Option(metavar="NAME|FILE", help="general, gpnae, ascaroside, or a file of formulas.")
    ] = MassSettings.transformations,
    seed_network: assign.SeedNetwork = DEFAULT_SEED_NETWORK,
    use_lab_seeds: Annotated[
        bool, typer.Option("--use-lab-seeds", help="Also start from what people confirmed in other studies.")
    ] = False,
    losses: propagate.Losses = False,
    hops: propagate.Hops = None,
    min_confidence: propagate.MinConfidence = Settings.min_confidence,
    min_name_confidence: propagate.MinNameConfidence = Settings.min_name_confidence,
    compounds: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Also search this list from `load compounds`. May be repeated."),
    ] = None,
    samples: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A sample sheet: groups, QCs and blanks.")
    ] = None,
    diagnostics: propagate.Diagnostics = None,
    adducts: Annotated[
        list[str] | None, typer.Option(metavar="LIST", help="Assign only these, as in '[M+H]+,[M+NH4]+'.")
    ] = None,
    elements: Annotated[
        str | None, typer.Option(metavar="LIST", help="Assign only these elements, as in CHNOPS.")
    ] = None,
    tolerance: Annotated[
        float, typer.Option(metavar="DA", help="How far matching MS2 peaks may differ.")
    ] = SpectralSettings.tolerance_da,
    min_cosine: Annotated[
        float, typer.Option(metavar="X", help="The lowest cosine of a spectral edge.")
    ] = SpectralSettings.min_cosine,
    min_matches: Annotated[
        int, typer.Option(metavar="N", help="Its fewest matched peaks.")
    ] = SpectralSettings.min_matches,
    gaps: Annotated[
        int, typer.Option(metavar="N", help="Members that a homologous series may lack.")
    ] = SeriesRules.gaps,
    max_mass_edges: Annotated[
        int,
        typer.Option(metavar="N", min=1, help="Past this, build only the mass edges that seeds can reach."),
    ] = MassSettings.whole_up_to,
    intensities: load.Intensities = None,
    no_seeds: load.NoSeeds = False,
    id_column: load.IdColumn = None,
    mz_column: load.MzColumn = None,
    rt_column: load.RtColumn = None,
    name_column: load.NameColumn = None,
    formula_column: load.FormulaColumn = None,
    adduct_column: load.AdductColumn = None,
    sample_columns: load.SampleColumns = None,
    neutral_mass_column: load.NeutralMassColumn = None,
    spectrum_key: load.SpectrumKey = None,
    layer: load.EdgeLayer = None,
    seed_ppm: load.SeedPpm = SeedRules.ppm,
    min_score: load.MinScore = SeedRules.min_score,
    min_zodiac: load.MinZodiac = None,
    keep_guesses: load.KeepGuesses = False,
    lipid_formulas: load.LipidFormulas = False,
) -> None:
    """Annotate a feature table: load, build the networks, propagate, assign, identify and report."""
    from apexgraph.server.local import launch_local_server

    launch_local_server()  # it starts while the libraries load and the files are read

    from apexgraph.graph.connection import connect
    from apexgraph.importers.tables.columns import Columns
    from apexgraph.workflows.annotate import annotate, default_study_name

    study = default_study_name(features) if study is None else study
    with connect(wait=False) as graph:
        annotate(
            graph,
            features,
            study=study,
            out=out or Path(re.sub(r"[^\w-]+", "_", study)[:100] + "-results"),
            spectra=spectra,
            edges=edges,
            seeds=seeds,
            intensities=intensities,
            seed_name=seed_name,
            polarity=polarity,
            rt_unit=rt_unit,
            no_seeds=no_seeds,
            replace=replace,
            columns=Columns(
                id_column,
                mz_column,
                rt_column,
                name_column,
                formula_column,
                adduct_column,
                sample_columns,
                neutral_mass_column,
            ),
            rules=SeedRules(seed_ppm, min_score, min_zodiac, keep_guesses, lipid_formulas),
            spectrum_key=spectrum_key,
            edge_layer=layer,
            transformations=transformations,
            ppm=ppm,
            tolerance_da=tolerance,
            min_cosine=min_cosine,
            min_matches=min_matches,
            gaps=gaps,
            max_mass_edges=max_mass_edges,
            method="published" if method == "published" else "checked",
            losses=losses,
            hops=hops,
            min_confidence=min_confidence,
            diagnostics=diagnostics,
            seed_network=seed_network,
            adducts=adducts,
            elements=elements,
            use_lab_seeds=use_lab_seeds,
            min_name_confidence=min_name_confidence,
            compounds=compounds or (),
            samples=samples,
        )
