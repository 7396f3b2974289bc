"""Measure on a server of its own, and write the page and its figure."""

import argparse
import logging
import tempfile
from pathlib import Path

from jinja2 import StrictUndefined, Template

from apexgraph.graph.connection import connect
from apexgraph.server.local import LocalServer
from benchmarks.runner import SHARED_DATA
from benchmarks.validation import formulas, lipids, networks, papers, structures, studies
from benchmarks.validation.context import Context

HERE = Path(__file__).parent


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.validation", description=__doc__)
    parser.add_argument("--data", type=Path, default=SHARED_DATA, help="the folder of the reference data")
    parser.add_argument("--docs", type=Path, default=HERE.parents[1] / "docs", help="where the page goes")
    arguments = parser.parse_args()
    logging.getLogger("apexgraph").setLevel(logging.ERROR)
    figures: dict[str, str] = {}
    with tempfile.TemporaryDirectory() as home:
        server = LocalServer(Path(home))
        try:
            address = server.start()
            with connect(address.uri, username=address.username, password=address.password) as graph:
                context = Context(graph, arguments.data, Path(home), arguments.docs)
                for part in (studies, networks, papers, formulas, structures, lipids):
                    print(f"Measuring {part.__name__.rpartition('.')[2]}", flush=True)
                    figures |= part.measure(context)
        finally:
            server.stop()
    page = Template((HERE / "page.md").read_text(encoding="utf-8"), undefined=StrictUndefined)
    (arguments.docs / "validation.md").write_text(page.render(figures) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
