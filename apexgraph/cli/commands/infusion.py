"""`load infusion` and `load samples`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from apexgraph.cli.app import load_app
from apexgraph.cli.options import Study
from apexgraph.cli.output import say
from apexgraph.importers.infusion.settings import InfusionSettings
from apexgraph.statistics.settings import BLANK_RATIO

_SampleColumn = Annotated[
    str | None, typer.Option(metavar="NAME", help="The sheet's column of sample names.")
]
_GroupColumn = Annotated[str | None, typer.Option(metavar="NAME", help="The sheet's column of groups.")]
_RoleColumn = Annotated[
    str | None, typer.Option(metavar="NAME", help="The sheet's column that says sample, QC or blank.")
]
_BatchColumn = Annotated[str | None, typer.Option(metavar="NAME", help="The sheet's column of batches.")]
_SubjectColumn = Annotated[
    str | None, typer.Option(metavar="NAME", help="The sheet's column that repeated injections share.")
]


@load_app.command()
def infusion(
    files: Annotated[
        list[Path], typer.Argument(help="Centroided mzML files, gzipped or not, or their folder.")
    ],
    study: Study,
    samples: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A sample sheet. What its blanks hold is removed.")
    ] = None,
    ppm: Annotated[
        float, typer.Option(help="How far one ion may lie from its mean m/z.")
    ] = InfusionSettings.ppm,
    plateau: Annotated[
        float, typer.Option(help="Use scans above this share of the highest ion current.")
    ] = InfusionSettings.plateau,
    min_scans: Annotated[
        float, typer.Option(help="Keep peaks that are in this share of those scans.")
    ] = InfusionSettings.min_scans,
    min_snr: Annotated[
        float, typer.Option(help="The least signal to noise, if a file states its noise.")
    ] = InfusionSettings.min_snr,
    min_samples: Annotated[
        int, typer.Option(help="Keep features that are in this many files.")
    ] = InfusionSettings.min_samples,
    blank_ratio: Annotated[
        float, typer.Option(help="Keep features this many times above the blanks.")
    ] = InfusionSettings.blank_ratio,
    standard: Annotated[
        list[str] | None,
        typer.Option(metavar="FORMULA", help="An internal standard, kept though blanks hold it. Repeatable."),
    ] = None,
    polarity: Annotated[
        Literal["positive", "negative"] | None, typer.Option("--polarity", help="Load only this ion mode.")
    ] = None,
    replace: Annotated[bool, typer.Option("--replace", help="Replace a study of the same name.")] = False,
    sample_column: _SampleColumn = None,
    group_column: _GroupColumn = None,
    role_column: _RoleColumn = None,
    batch_column: _BatchColumn = None,
    subject_column: _SubjectColumn = None,
) -> None:
    """Load direct-infusion runs as a study, one mzML file for each injection."""
    from apexgraph.graph.connection import connect
    from apexgraph.importers.tables.samples import SheetColumns
    from apexgraph.workflows.infusion import load_infusion

    settings = InfusionSettings(ppm, plateau, min_scans, min_snr, min_samples, blank_ratio, polarity)
    columns = SheetColumns(sample_column, group_column, role_column, batch_column, subject_column)
    with connect() as graph:
        report = load_infusion(
            graph,
            files,
            study=study,
            samples=samples,
            columns=columns,
            settings=settings,
            standards=standard or (),
            replace=replace,
        )
    say(report.lines())


@load_app.command()
def samples(
    file: Annotated[Path, typer.Argument(help="A table with a row for each sample.")],
    study: Study,
    sample_column: _SampleColumn = None,
    group_column: _GroupColumn = None,
    role_column: _RoleColumn = None,
    batch_column: _BatchColumn = None,
    subject_column: _SubjectColumn = None,
    blank_ratio: Annotated[
        float,
        typer.Option(help="Flag a feature unless a group has more than this many times the blanks. 0: none."),
    ] = BLANK_RATIO,
) -> None:
    """Load each sample's group, role (sample, QC or blank), batch and subject."""
    from apexgraph.graph.connection import connect
    from apexgraph.importers.tables.samples import SheetColumns
    from apexgraph.workflows.samples import load_samples

    columns = SheetColumns(sample_column, group_column, role_column, batch_column, subject_column)
    with connect() as graph:
        say(load_samples(graph, file, study=study, columns=columns, blank_ratio=blank_ratio).lines())
