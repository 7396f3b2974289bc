"""`export compounds`, `export workbook`, `export graphml` and `export mztab`."""

from pathlib import Path
from typing import Annotated

import typer

from apexgraph.cli.app import export_app
from apexgraph.cli.options import OutFile, Study
from apexgraph.cli.output import emit_table

Out = Annotated[Path, typer.Option("--out", metavar="FILE", help="The file to write.")]


@export_app.command()
def compounds(study: Study, out: OutFile = None) -> None:
    """One row for each compound, with its ions."""
    from apexgraph.graph.connection import connect
    from apexgraph.workflows.results import compound_table

    with connect() as graph:
        emit_table(compound_table(graph, study=study), out)


@export_app.command()
def workbook(study: Study, out: Out) -> None:
    """Annotations with intensities, and compounds, for Excel."""
    from apexgraph.graph.connection import connect
    from apexgraph.workflows.exchange import export_workbook

    with connect() as graph:
        export_workbook(graph, study=study, out=out)


@export_app.command()
def graphml(
    study: Study,
    out: Out,
    layers: Annotated[
        str | None,
        typer.Option(
            metavar="L,...",
            help="Only these of spectral, mass, homologous, isotopologue, adduct and correlation. "
            "supported_mass is the mass edges that other evidence supports.",
        ),
    ] = None,
    cytoscape: Annotated[
        bool,
        typer.Option(
            "--cytoscape",
            help="Call the name column `annotation`, as Cytoscape keeps ids under `name`, "
            "and leave out the mass edges that nothing supports.",
        ),
    ] = False,
) -> None:
    """The annotated network, for Cytoscape, Gephi or NetworkX."""
    from apexgraph.graph.connection import connect
    from apexgraph.workflows.exchange import export_graphml

    with connect() as graph:
        export_graphml(graph, study=study, out=out, layers=layers, cytoscape=cytoscape)


@export_app.command()
def mztab(study: Study, out: Out) -> None:
    """Features, intensities and annotations as mzTab-M 2.0."""
    from apexgraph.graph.connection import connect
    from apexgraph.workflows.exchange import export_mztab

    with connect() as graph:
        export_mztab(graph, study=study, out=out)
