"""`apexgraph db`: the local server."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from apexgraph.cli.app import db_app
from apexgraph.cli.output import say
from apexgraph.errors import InputError

if TYPE_CHECKING:
    from apexgraph.workflows.database import ServerStatus


@db_app.command()
def start(
    repair: Annotated[
        bool, typer.Option("--repair", help="Cut off the end of a transaction log that a full disk spoilt.")
    ] = False,
) -> None:
    """Start the local server, and keep it running until `db stop`. Other commands start it by themselves."""
    from apexgraph.workflows.database import start_server

    _print(start_server(repair=repair))


@db_app.command()
def stop() -> None:
    """Stop the local server. Its graph is kept."""
    from apexgraph.workflows.database import stop_server

    say("Stopped the local Neo4j." if stop_server() else "The local Neo4j was not running.")


@db_app.command()
def status() -> None:
    """Show which server commands use, and what it holds."""
    from apexgraph.workflows.database import server_status

    _print(server_status())


@db_app.command()
def backup(
    file: Annotated[
        Path | None, typer.Argument(help="The file or folder to write to. Default: a dated file here.")
    ] = None,
    out: Annotated[Path | None, typer.Option("--out", metavar="FILE", help="The same as FILE.")] = None,
) -> None:
    """Write the whole local graph to one file. The server stops for a moment."""
    from apexgraph.workflows.database import backup_graph

    if file and out:
        raise InputError("Two files were given", hint="Give FILE or --out, not both.")
    typer.echo(backup_graph(file or out))


@db_app.command()
def restore(
    file: Annotated[Path, typer.Argument(help="A file that `db backup` wrote.")],
    yes: Annotated[bool, typer.Option("--yes", help="Replace the graph without asking.")] = False,
) -> None:
    """Replace the whole local graph by a backup."""
    from apexgraph.workflows.database import check_restore, restore_graph

    server = check_restore(file)
    if server.data.is_dir() and not yes:
        warning = f"This replaces every study in {server.folder} by those in the backup."
        if not sys.stdin.isatty():
            raise InputError(warning, hint="Add --yes to go on.")
        typer.confirm(f"{warning} Go on?", abort=True, err=True)
    _print(restore_graph(file))


def _print(server: ServerStatus) -> None:
    size = server.running and f"{server.nodes:,} nodes, {server.relationships:,} relationships"
    lines = {
        "server": "local" if server.local else "named by NEO4J_URI",
        "state": "running" if server.running else "stopped",
        "address": server.uri,
        "user": server.username,
        "password file": server.password_file,
        "browser": server.browser_url,
        "neo4j": server.release,
        "process": server.pid,
        "folder": server.folder,
        "studies": server.studies,
        "size": size or None,
    }
    for label, value in lines.items():
        if value is not None:
            typer.echo(f"{label + ':':15}{value}")
