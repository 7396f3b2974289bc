"""The entry point: finds the commands, and turns errors into short messages."""

import importlib
import io
import logging
import os
import pkgutil
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from apexgraph.cli import commands
from apexgraph.cli.app import app
from apexgraph.cli.output import StandardErrorHandler
from apexgraph.errors import ApexgraphError
from apexgraph.interpreter import tuned_interpreter
from apexgraph.version import __version__

for module in pkgutil.iter_modules(commands.__path__):
    importlib.import_module(f"{commands.__name__}.{module.name}")


def _print_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"apexgraph {__version__}")
        raise typer.Exit


@app.callback()
def _common_options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Annotate untargeted metabolomics features through networks, in Neo4j."""


def main(arguments: Sequence[str] | None = None) -> None:
    # Windows gives a pipe a code page that cannot hold names such as β-alanine.
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8")
    log = logging.getLogger("apexgraph")
    handler, level = StandardErrorHandler(), log.level
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    # The driver logs each retry; the error that ends them says all that a user needs.
    logging.getLogger("neo4j").setLevel(logging.CRITICAL)
    try:
        with tuned_interpreter():
            app(arguments, prog_name="apexgraph")
    except ApexgraphError as error:
        log.error("%s", error.with_flags)
        sys.exit(1)
    except OSError as error:
        cause = error.strerror or error
        log.error("%s", f"{os.fsdecode(error.filename)}: {cause}." if error.filename else f"{cause}.")
        sys.exit(1)
    finally:
        log.removeHandler(handler)
        log.setLevel(level)
