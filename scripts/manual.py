"""MkDocs hooks that take the front page from the README, and the reference from the code."""

import inspect
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import typer
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

import apexgraph
from apexgraph.cli.main import app


def on_files(files: Files, config: MkDocsConfig) -> Files:
    readme = Path(config.docs_dir).with_name("README.md").read_text(encoding="utf-8")
    files.append(File.generated(config, "index.md", content=readme.replace("](docs/", "](")))
    return files


def on_page_markdown(markdown: str, **_: Any) -> str:
    for marker, parts in (("<!-- commands -->", commands), ("<!-- functions -->", functions)):
        if marker in markdown:
            markdown = markdown.replace(marker, "\n\n".join(parts()))
    return markdown


def commands(command: Any = None, name: str = "apexgraph", parent: Any = None) -> Iterator[str]:
    command = command or typer.main.get_command(app)
    context = command.context_class(command, parent=parent, info_name=name, terminal_width=90)
    if hasattr(command, "commands"):
        for child in sorted(command.commands):
            yield from commands(command.commands[child], child, context)
    else:
        yield f"## {context.command_path.partition(' ')[2]}\n\n```text\n{command.get_help(context)}\n```"


def functions() -> Iterator[str]:
    public = {name: getattr(apexgraph, name) for name in sorted(apexgraph.__all__)}
    for heading, is_kind in (("Functions", inspect.isroutine), ("Classes and errors", inspect.isclass)):
        yield f"## {heading}"
        yield from (f"::: {each.__module__}.{name}" for name, each in public.items() if is_kind(each))
