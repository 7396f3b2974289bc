"""The options of each layer, and their defaults. `--help` reads this, so it imports nothing heavy."""

from dataclasses import dataclass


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
