"""`load features`, `load spectra`, `load edges` and `load seeds`, and the options that `annotate` shares."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from apexgraph.cli.app import load_app
from apexgraph.cli.options import Polarity, RtUnit, Study
from apexgraph.importers.seeds.settings import SeedRules

IdColumn = Annotated[
    str | None, typer.Option("--id-column", metavar="NAME", help="The column of feature ids.")
]
MzColumn = Annotated[
    str | None, typer.Option("--mz-column", metavar="NAME", help="The column of m/z values.")
]
NeutralMassColumn = Annotated[
    str | None,
    typer.Option(
        "--neutral-mass-column", metavar="NAME", help="The column of neutral masses, if there is no m/z."
    ),
]
RtColumn = Annotated[
    str | None, typer.Option("--rt-column", metavar="NAME", help="The column of retention times.")
]
NameColumn = Annotated[
    str | None, typer.Option("--name-column", metavar="NAME", help="The column of compound names.")
]
FormulaColumn = Annotated[
    str | None, typer.Option("--formula-column", metavar="NAME", help="The column of neutral formulas.")
]
AdductColumn = Annotated[
    str | None, typer.Option("--adduct-column", metavar="NAME", help="The column of adducts.")
]
SampleColumns = Annotated[
    str | None,
    typer.Option(
        "--sample-columns", metavar="REGEX", help="Take the columns whose name this search finds as samples."
    ),
]
Intensities = Annotated[
    Path | None,
    typer.Option(
        "--intensities",
        metavar="FILE",
        help="A matrix of intensities by feature id, such as W4M's dataMatrix.",
    ),
]
NoSeeds = Annotated[
    bool, typer.Option("--no-seeds", help="Ignore the names and formulas in the feature table.")
]
Replace = Annotated[bool, typer.Option("--replace", help="Replace a study of the same name.")]
SpectrumKey = Annotated[
    str | None,
    typer.Option(
        "--spectrum-key",
        metavar="KEY",
        help="The header that holds feature ids, or mz to join by m/z and time.",
    ),
]
EdgeLayer = Annotated[
    Literal["spectral", "mass", "homologous", "isotopologue", "adduct", "correlation"] | None,
    typer.Option("--layer", help="What the edges mean, where the file does not say."),
]
SeedPpm = Annotated[
    float, typer.Option("--seed-ppm", metavar="X", help="How far a seed's formula may miss its m/z.")
]
MinScore = Annotated[
    float,
    typer.Option("--min-score", metavar="X", help="The least similarity of a library hit, from 0 to 1."),
]
MinZodiac = Annotated[
    float | None,
    typer.Option(
        "--min-zodiac", metavar="X", help="Take SIRIUS formulas with at least this ZODIAC score as seeds."
    ),
]
KeepGuesses = Annotated[
    bool, typer.Option("--keep-guesses", help="Also take software's annotations that rest on the mass alone.")
]
LipidFormulas = Annotated[
    bool,
    typer.Option("--lipid-formulas", help="Give GNPS hits with no structure their lipid name's formula."),
]


@load_app.command()
def features(
    file: Annotated[Path, typer.Argument(help="A feature table of any program: CSV, TSV, xlsx or mzTab-M.")],
    study: Study,
    polarity: Polarity = None,
    rt_unit: RtUnit = None,
    intensities: Intensities = None,
    no_seeds: NoSeeds = False,
    replace: Replace = False,
    id_column: IdColumn = None,
    mz_column: MzColumn = None,
    rt_column: RtColumn = None,
    name_column: NameColumn = None,
    formula_column: FormulaColumn = None,
    adduct_column: AdductColumn = None,
    sample_columns: SampleColumns = None,
    neutral_mass_column: NeutralMassColumn = None,
    ppm: SeedPpm = SeedRules.ppm,
    min_score: MinScore = SeedRules.min_score,
    keep_guesses: KeepGuesses = False,
) -> None:
    """Load a feature table as a study, with its intensities and seeds."""
    from apexgraph.graph.connection import connect
    from apexgraph.workflows.load import Columns, SeedRules, read_study_files, store_study_files

    # Read first, so that a bad file is refused without waiting for the server.
    files = read_study_files(
        file,
        intensities=intensities,
        polarity=polarity,
        rt_unit=rt_unit,
        no_seeds=no_seeds,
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
        rules=SeedRules(ppm, min_score, keep_guesses=keep_guesses),
    )
    with connect() as graph:
        store_study_files(graph, files, study=study, replace=replace)


@load_app.command()
def spectra(
    file: Annotated[Path, typer.Argument(help="MS2 spectra as MGF or MSP, gzipped or not.")],
    study: Study,
    spectrum_key: SpectrumKey = None,
    tolerance: Annotated[
        float | None, typer.Option(metavar="DA", help="How far a precursor may lie from its feature's m/z.")
    ] = None,
) -> None:
    """Join MS2 spectra to a study's features."""
    from apexgraph.graph.connection import connect
    from apexgraph.workflows.load import load_spectra

    with connect() as graph:
        load_spectra(graph, file, study=study, key=spectrum_key, tolerance_da=tolerance)


@load_app.command()
def edges(
    file: Annotated[Path, typer.Argument(help="GNPS pairs, GraphML, ion identity edges or any edge list.")],
    study: Study,
    layer: EdgeLayer = None,
    source_column: Annotated[
        str | None, typer.Option(metavar="NAME", help="The column of one end's ids.")
    ] = None,
    target_column: Annotated[
        str | None, typer.Option(metavar="NAME", help="The column of the other end's ids.")
    ] = None,
) -> None:
    """Add a network that another program made."""
    from apexgraph.graph.connection import connect
    from apexgraph.workflows.load import load_edges

    with connect() as graph:
        load_edges(
            graph, file, study=study, layer=layer, source_column=source_column, target_column=target_column
        )


@load_app.command()
def seeds(
    file: Annotated[
        Path,
        typer.Argument(help="Your list of compounds, GNPS hits, SIRIUS results, or an MSP or MGF library."),
    ],
    study: Study,
    rt_unit: RtUnit = None,
    ppm: SeedPpm = SeedRules.ppm,
    min_score: MinScore = SeedRules.min_score,
    min_zodiac: MinZodiac = None,
    keep_guesses: KeepGuesses = False,
    lipid_formulas: LipidFormulas = False,
    id_column: IdColumn = None,
    mz_column: MzColumn = None,
    rt_column: RtColumn = None,
    name_column: NameColumn = None,
    formula_column: FormulaColumn = None,
    adduct_column: AdductColumn = None,
) -> None:
    """Add known compounds, by feature id or by m/z and retention time."""
    from apexgraph.graph.connection import connect
    from apexgraph.workflows.load import Columns, SeedRules, load_seeds

    columns = Columns(id_column, mz_column, rt_column, name_column, formula_column, adduct_column)
    rules = SeedRules(ppm, min_score, min_zodiac, keep_guesses, lipid_formulas)
    with connect() as graph:
        load_seeds(graph, file, study=study, rt_unit=rt_unit, columns=columns, rules=rules)
