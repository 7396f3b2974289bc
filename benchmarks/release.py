"""The command `annotate`, beside that of the last release, each on a server of its own."""

import os
import shutil
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil

from apexgraph.server.java import running_servers
from apexgraph.server.local import LocalServer
from benchmarks.bench import Bench, Timing, middle

RELEASE = "00ea072"
ROOT = Path(__file__).resolve().parents[1]
_ONLY_THE_RELEASE_NEEDS = ("plotly", "pyvis")


class Program:
    """One version, with a home and a cache that hold nothing but Neo4j's download."""

    def __init__(self, bench: Bench, name: str, site: Path | None = None) -> None:
        self.folder, self.home, self.cache = (
            bench.folder / f"{part}-{name}" for part in ("in", "home", "cache")
        )
        self.folder.mkdir()
        shutil.copytree(LocalServer().cache, self.cache, ignore=shutil.ignore_patterns("classes*"))
        self.variables = os.environ | {"APEXGRAPH_HOME": str(self.home), "APEXGRAPH_CACHE": str(self.cache)}
        if site:
            self.variables["PYTHONPATH"] = str(site)
        self.studies = 0
        self.run("demo", "--out", "demo")  # so that Python and numba have compiled what they keep
        self.run("db", "stop")
        self.settle()
        shutil.rmtree(self.home)
        for archive in self.cache.rglob("classes*"):
            archive.unlink()

    def annotate(self, *inputs: object) -> Timing:
        self.studies += 1
        return self.run("annotate", *inputs, "--study", f"study-{self.studies}")

    def run(self, *arguments: object) -> Timing:
        command = [sys.executable, "-m", "apexgraph", *map(str, arguments)]
        with (self.folder / "log").open("w") as log:
            start, python_mb = time.perf_counter(), 0.0
            process = psutil.Popen(command, cwd=self.folder, env=self.variables, stdout=log, stderr=log)
            while process.poll() is None:
                with suppress(psutil.Error):
                    python_mb = max(python_mb, _python_mb(process))
                time.sleep(0.1)
            seconds = time.perf_counter() - start
        if process.returncode:
            raise RuntimeError((self.folder / "log").read_text())
        # Java gives nothing back, so the server's size at the end is its peak.
        server_mb = sum(
            server.memory_info().rss / 1e6 for server in running_servers(LocalServer(self.home).folder)
        )
        return Timing(seconds, python_mb, server_mb)

    def settle(self) -> None:
        """Wait for the class archive, which is made in the background."""
        while any(self.cache.rglob("classes-*.list")) and _is_archiving(self.cache):
            time.sleep(0.5)


def release(bench: Bench) -> None:
    """The command `annotate` beside the last release"""
    table, large = bench.data("apex/microbiota/ids.csv"), bench.scaled(50_000, 1_000)
    simulated = [bench.simulated(size, size * 2 // 5) for size in (large // 4, large)]
    programs = [Program(bench, RELEASE, _installed_release(bench.folder / "site")), Program(bench, "now")]

    def compare(step: str, *inputs: object, repeats: int = 1) -> None:
        # The two take turns, since a shared machine changes its pace within minutes.
        turns = [[program.annotate(*inputs) for program in programs] for _ in range(repeats)]
        before, now = (middle(list(timings)) for timings in zip(*turns, strict=True))
        bench.row(f"{step}: {RELEASE}", before)
        bench.row(f"{step}: now", now, f"{now.seconds / before.seconds:.2f} of the release's time")

    compare("microbiota, new server", table)
    for program in programs:
        program.run("db", "stop")
        program.settle()
    compare("microbiota, restarted", table)
    compare("microbiota, warm", table, repeats=bench.repeats)
    for size, files in zip((large // 4, large), simulated, strict=True):
        inputs = (files.features, "--spectra", files.spectra, "--seeds", files.seeds)
        compare(f"{size:,} features, {size * 2 // 5:,} spectra", *inputs)


def _python_mb(command: psutil.Process) -> float:
    """With its workers. The server and its watcher are its children too, and are left out."""
    workers = [child for child in command.children() if "loky" in " ".join(child.cmdline())]
    return sum(process.memory_info().rss for process in (command, *workers)) / 1e6


def _installed_release(site: Path) -> Path:
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--target", str(site)]
    subprocess.run([*pip, *_ONLY_THE_RELEASE_NEEDS], check=True)
    subprocess.run([*pip, "--no-deps", f"git+{ROOT.as_uri()}@{RELEASE}"], check=True)
    return site


def _is_archiving(cache: Path) -> bool:
    lines = (" ".join(process.info["cmdline"] or ()) for process in psutil.process_iter(["cmdline"]))
    return any(str(cache) in line and ("-Xshare:dump" in line or "server.archive" in line) for line in lines)
