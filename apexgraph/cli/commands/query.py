"""query: Cypher from the command line."""

import json
import re
import sys
from contextlib import suppress
from typing import Annotated, Any, Literal

import typer

from apexgraph.cli import options
from apexgraph.cli.app import app
from apexgraph.cli.output import emit_table
from apexgraph.errors import InputError

# Ids such as 1E5, or of 19 digits, stay text.
_ID_LIKE = re.compile(r"\d+[eE]\d+|\d{19,}")


@app.command("query")
def query_command(
    cypher: Annotated[
        str | None, typer.Argument(help="The query, or - to read it from standard input.")
    ] = None,
    saved: Annotated[str | None, typer.Option(metavar="NAME", help="Run this saved query.")] = None,
    list_saved: Annotated[bool, typer.Option("--list", help="List the saved queries.")] = False,
    study: Annotated[str | None, typer.Option(metavar="NAME", help="The value of $study.")] = None,
    param: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=VALUE", help="A parameter: a number or JSON if it reads as one, else text."
        ),
    ] = None,
    write: Annotated[bool, typer.Option("--write", help="Allow the query to change the graph.")] = False,
    style: Annotated[
        Literal["table", "tsv", "json"] | None,
        typer.Option("--format", help="By default a table on a terminal, and tsv in a pipe."),
    ] = None,
    out: options.OutFile = None,
) -> None:
    """Run Cypher, or a saved query. It may only read, unless --write is given."""
    import pandas as pd

    from apexgraph.graph.connection import connect
    from apexgraph.reports.tables import print_table
    from apexgraph.server.saved import saved_queries
    from apexgraph.workflows.query import query, saved_query

    if list_saved:
        rows = [(name, each.title, list(each.defaults)) for name, each in saved_queries().items()]
        table = pd.DataFrame(rows, columns=["name", "title", "parameters"])
    elif (cypher is None) == (saved is None):
        raise InputError(
            "Give either a query or --saved NAME", hint="`apexgraph query --list` shows the names."
        )
    else:
        parameters = dict(map(_parameter, param or [])) | ({} if study is None else {"study": study})
        text = _standard_input() if cypher == "-" else cypher or ""
        with connect() as graph:
            if saved is not None:
                table = saved_query(graph, saved, parameters)
            else:
                table = query(graph, text, parameters, write=write)
    if out:
        emit_table(table, out)
    elif len(table.columns) or style == "json":
        print_table(table, style)


def _standard_input() -> str:
    """A pipe is read as a file would be, whatever the locale. A terminal knows its own encoding."""
    from apexgraph.importers.text.decoding import decode

    if sys.stdin.isatty() or not hasattr(sys.stdin, "buffer"):
        return sys.stdin.read()
    return decode(sys.stdin.buffer.read(), "standard input")


def _parameter(text: str) -> tuple[str, Any]:
    name, equals, value = text.partition("=")
    if not equals or not name:
        raise InputError(f"--param {text!r} is not of the form NAME=VALUE")
    if not _ID_LIKE.fullmatch(value):
        with suppress(ValueError):
            return name, json.loads(value)
    return name, value
