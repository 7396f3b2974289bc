"""The options of each layer, and their defaults. `--help` reads this, so it imports nothing heavy."""

from dataclasses import dataclass
from typing import Literal

from apexgraph.errors import InputError
from apexgraph.networks.limits import check_range

Elution = Literal["auto", "rising", "falling"]


@dataclass(frozen=True)
class MassSettings:
    transformations: str = "general"
    ppm: float = 10.0
    whole_up_to: int = 1_000_000  # past so many edges, `annotate` builds only those that a seed can reach


@dataclass(frozen=True)
class SpectralSettings:
    tolerance_da: float = 0.02
    min_cosine: float = 0.8
    min_matches: int = 3


@dataclass(frozen=True)
class IonSettings:
    ppm: float = 5.0
    rt_tolerance_s: float = 5.0


@dataclass(frozen=True)
class SeriesRules:
    ppm: float = 5.0
    min_length: int = 4
    gaps: int = 0
    min_rt_step_s: float = 10.0
    max_rt_step_s: float = 120.0
    rt_tolerance_s: float = 5.0
    elution: Elution = "auto"

    def __post_init__(self) -> None:
        check_range("--ppm", self.ppm, 0.001, 100)
        check_range("--min-length", self.min_length, 3)
        check_range("--gaps", self.gaps, 0, 5)
        check_range("--min-rt-step", self.min_rt_step_s, 0)
        check_range("--max-rt-step", self.max_rt_step_s, self.min_rt_step_s)
        check_range("--rt-tolerance", self.rt_tolerance_s, 0)
        if self.elution not in ("auto", "rising", "falling"):
            raise InputError(f"--elution must be auto, rising or falling, not {self.elution!r}")
