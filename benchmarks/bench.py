"""What a case works with: a folder and a server of its own, a stopwatch, and its table."""

import multiprocessing
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from datetime import datetime
from functools import cached_property
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

import psutil

from apexgraph.graph.connection import Graph, connect
from apexgraph.server.local import LocalServer
from apexgraph.simulation.files import StudyFiles, write_study
from apexgraph.simulation.study import simulate_study
from benchmarks.memory import MemoryLog

COLUMNS = ("step", "seconds", "Python MB", "server MB", "result", "target", "met")


class NoDataError(Exception):
    """The reference data that a case needs are absent."""


class Timing(NamedTuple):
    seconds: float
    python_mb: float
    server_mb: float
    value: Any = None  # what the work returned


def middle(timings: list[Timing]) -> Timing:
    return sorted(timings, key=lambda each: each.seconds)[len(timings) // 2]


class Bench:
    def __init__(self, folder: Path, data: Path, is_small: bool) -> None:
        self.folder, self.is_small = folder, is_small
        self.repeats = 1 if is_small else 3
        self._data = data
        self._memory = MemoryLog()
        self._has_header = False
        self._yardsticks: list[float] = []

    @cached_property
    def graph(self) -> Graph:
        self._memory.server = psutil.Process(LocalServer().start().pid)
        return connect()

    def data(self, relative: str) -> Path:
        if not (self._data / relative).exists():
            raise NoDataError(f"{relative} is not in the reference data")
        return self._data / relative

    def scaled(self, size: int, small: int) -> int:
        return small if self.is_small else size

    def simulated(self, features: int, spectra: int, seed: int = 0) -> StudyFiles:
        """Made in another process, so that its memory is not counted as ours."""
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            folder = self.folder / f"simulated-{features}-{seed}"
            return pool.submit(_simulate, features, spectra, seed, folder).result()

    def time(self, work: Callable[[], Any]) -> Timing:
        self._yardsticks.append(_yardstick())
        start, clock = time.time(), time.perf_counter()
        value = work()
        seconds = time.perf_counter() - clock
        return Timing(seconds, *self._memory.peaks_mb(start, start + seconds), value)

    def median(self, work: Callable[[], Any]) -> Timing:
        return middle([self.time(work) for _ in range(self.repeats)])

    def pace(self) -> str:
        """A shared computer is faster in one minute than in the next, and the times follow it."""
        loops = sorted(each * 1000 for each in self._yardsticks or [_yardstick()])
        return (
            f"The yardstick took {loops[0]:.0f} to {loops[-1]:.0f} ms, with a median of {median(loops):.0f}."
        )

    def row(
        self, step: str, timing: Timing | None, result: str = "", target: str = "", met: bool | None = None
    ) -> None:
        if not self._has_header:
            print(f"| {' | '.join(COLUMNS)} |\n|---|--:|--:|--:|---|---|---|")
            self._has_header = True
        figures = ["", "", ""]
        if timing:
            megabytes = [f"{each:,.0f}" if each else "" for each in (timing.python_mb, timing.server_mb)]
            figures = [f"{timing.seconds:.2f}", *megabytes]
        # A small run only shows that the case works.
        verdict = "" if met is None or self.is_small else "yes" if met else "**no**"
        print(f"| {' | '.join([step, *figures, result, target, verdict])} |", flush=True)

    def row_under(self, step: str, timing: Timing, limit_s: float, result: str = "") -> None:
        self.row(step, timing, result, f"under {limit_s:g} s", timing.seconds < limit_s)

    def step_rows(self, study: str, total: Timing) -> None:
        """A row for each of the study's steps, from the times that the graph recorded."""
        text = """
            MATCH (study:Study {name: $study})-[:HAS_RUN]->(run) WHERE run.uid IN study.runs
            RETURN run.slot, run.started, run.finished ORDER BY datetime(run.started)
        """
        covered, last_end = 0.0, 0.0
        for slot, *times in self.graph.run_once(text, {"study": study}, write=False)[1]:
            start, end = (datetime.fromisoformat(each).timestamp() for each in times)
            if end > last_end:  # else it ran inside the step before
                self.row(f"– {slot}", Timing(end - start, *self._memory.peaks_mb(start, end)))
                covered, last_end = covered + end - start, end
        rest = f"{max(total.seconds - covered, 0):.2f} s"
        self.row("– between the steps", None, f"{rest}, mostly reading and writing files")


def _yardstick() -> float:
    """The seconds that a fixed loop of Python takes just now."""
    start = time.thread_time()
    sum(number * number for number in range(1_000_000))
    return time.thread_time() - start


def _simulate(features: int, spectra: int, seed: int, folder: Path) -> StudyFiles:
    return write_study(simulate_study(features, spectra, seed=seed), folder)
