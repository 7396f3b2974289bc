"""Run benchmarks, each in a process and on a Neo4j of its own, and print the results as Markdown."""

import argparse
import importlib
import logging
import multiprocessing
import os
import platform
import tempfile
from pathlib import Path

import psutil

from apexgraph.server.local import LocalServer
from apexgraph.server.release import chosen_release
from apexgraph.version import __version__

# Each case is the function of its name in this module.
CASES = {
    "apex": "real",
    "annotate": "real",
    "assign": "real",
    "studies": "real",
    "identify": "identification",
    "release": "release",
    "edges": "server",
    "start": "server",
    "cosine": "cosine",
    "report": "report",
    "hmdb": "hmdb_memory",
    "infusion": "infusion",
    "scale": "simulated",
    "lab": "simulated",
    "largest": "simulated",
}
SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"any of {', '.join(CASES)} (default: all)")
    parser.add_argument("--small", action="store_true", help="only check that the cases run, on little data")
    parser.add_argument("--data", type=Path, default=SHARED_DATA, help="the folder of the reference data")
    arguments = parser.parse_args()
    if unknown := [case for case in arguments.cases if case not in CASES]:
        parser.error(f"there is no case {unknown[0]!r}: choose from {', '.join(CASES)}")

    print(
        _machine() + (" A small run: its times say nothing about the targets." * arguments.small), flush=True
    )
    failed = [
        case for case in arguments.cases or CASES if not _run_apart(case, arguments.data, arguments.small)
    ]
    if failed:
        print(f"\nDid not finish: {', '.join(failed)}.")
    return 1 if failed else 0


def _machine() -> str:
    return (
        f"apexgraph {__version__}, Python {platform.python_version()}, Neo4j {chosen_release().version}, on "
        f"{platform.system()} {platform.machine()} with {os.cpu_count()} cores and "
        f"{psutil.virtual_memory().total / 1e9:.0f} GB. "
        "Memory is the peak resident size, and a warm time is the median of three runs."
    )


def _run_apart(case: str, data: Path, is_small: bool) -> bool:
    """A process of its own keeps one case's memory out of the next one's figures."""
    with tempfile.TemporaryDirectory(prefix="apexgraph-benchmark-") as name:
        folder = Path(name)
        process = multiprocessing.get_context("spawn").Process(
            target=_run, args=(case, folder, data, is_small)
        )
        process.start()
        try:
            process.join()
        finally:
            process.kill()
            for home in folder.glob("home*"):
                LocalServer(home).stop()
    return process.exitcode == 0


def _run(case: str, folder: Path, data: Path, is_small: bool) -> None:
    from benchmarks.bench import Bench, NoDataError

    for variable in [variable for variable in os.environ if variable.startswith("NEO4J_")]:
        del os.environ[variable]
    os.environ["APEXGRAPH_HOME"] = str(folder / "home")
    logging.getLogger("apexgraph").setLevel(logging.ERROR)
    run = getattr(importlib.import_module(f"benchmarks.{CASES[case]}"), case)
    print(f"\n### {run.__doc__.splitlines()[0].rstrip('.')} (`{case}`)\n", flush=True)
    try:
        bench = Bench(folder, data, is_small)
        run(bench)
        print(f"\n{bench.pace()}")
    except NoDataError as error:
        print(f"\nSkipped: {error}.")
