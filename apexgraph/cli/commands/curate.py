"""curate: a person's word on features."""

from pathlib import Path
from typing import Annotated

import typer

from apexgraph.cli.app import app
from apexgraph.cli.options import OutFile
from apexgraph.cli.output import emit_table
from apexgraph.errors import InputError

_Texts = list[str] | None


@app.command()
def curate(
    arguments: Annotated[
        _Texts, typer.Argument(metavar="STUDY [FEATURE]...", help="The study, then feature ids.")
    ] = None,
    study: Annotated[str | None, typer.Option(metavar="NAME", help="The study, if not given first.")] = None,
    sheet: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Apply a sheet of verdicts, such as the report's.")
    ] = None,
    confirm: Annotated[bool, typer.Option("--confirm", help="The present annotation is right.")] = False,
    correct: Annotated[bool, typer.Option("--correct", help="It is --name and --formula instead.")] = False,
    reject: Annotated[
        bool, typer.Option("--reject", help="It is not --name or --formula (default: both present ones).")
    ] = False,
    withdraw: Annotated[bool, typer.Option("--withdraw", help="Take back all earlier verdicts.")] = False,
    name: Annotated[
        _Texts, typer.Option(metavar="TEXT", help="The compound's name: once, or once for each feature.")
    ] = None,
    formula: Annotated[_Texts, typer.Option(metavar="TEXT", help="Its neutral formula.")] = None,
    adduct: Annotated[_Texts, typer.Option(metavar="TEXT", help="Its ion, if not a usual one.")] = None,
    smiles: Annotated[_Texts, typer.Option(metavar="TEXT", help="Its structure.")] = None,
    standard: Annotated[
        bool, typer.Option("--standard", help="A reference standard confirmed it: level 1.")
    ] = False,
    who: Annotated[
        str | None, typer.Option(metavar="TEXT", help="Who says so (default: your login).")
    ] = None,
    note: Annotated[str | None, typer.Option(metavar="TEXT", help="Why, such as the standard run.")] = None,
    out: OutFile = None,
) -> None:
    """Confirm, correct or reject an annotation. With no verdict, show the history."""
    from apexgraph.annotation.answers.curation import STATUSES
    from apexgraph.graph.connection import connect
    from apexgraph.workflows import curate as workflow

    features = list(arguments or [])
    if study is None and not features:
        raise InputError("No study is named", hint="For example: apexgraph curate STUDY FEATURE --confirm")
    study = features.pop(0) if study is None else study
    chosen = {"confirm": confirm, "correct": correct, "reject": reject, "withdraw": withdraw}
    verdicts = [verdict for verdict in STATUSES if chosen[verdict]]
    claimed = any([name, formula, adduct, smiles, standard, note])
    if sheet and (features or verdicts or claimed):
        raise InputError("The sheet holds the features and their verdicts, so --sheet goes only with --who")
    if len(verdicts) > 1 or (not sheet and not verdicts and (claimed or who)):
        raise InputError("Give one of --confirm, --correct, --reject and --withdraw")
    with connect() as graph:
        if sheet:
            history = workflow.curate_sheet(graph, sheet, study=study, who=who)
        elif verdicts:
            claim = {"name": name, "formula": formula, "adduct": adduct, "smiles": smiles}
            history = workflow.curate(
                graph, features, verdicts[0], study=study, who=who, note=note, standard=standard, **claim
            )
        else:
            history = workflow.curations(graph, features, study=study)
    emit_table(history, out)
