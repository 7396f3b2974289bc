"""The options of `load infusion`. `--help` reads this, so it imports nothing heavy."""

import math
from dataclasses import dataclass
from typing import Literal

from apexgraph.errors import InputError


@dataclass(frozen=True)
class InfusionSettings:
    """How scans become peaks, and peaks become features.

    Args:
        ppm: How far one ion may lie from its mean m/z.
        plateau: A scan counts above this share of the highest total ion current.
        min_scans: A peak must be in this share of the plateau's scans.
        min_snr: The least signal to noise, where a file states its noise.
        min_samples: A feature must be in this many files.
        blank_ratio: A feature must be this many times above the blanks.
        polarity: Keep this ion mode alone, and take it for scans that state none.
    """

    ppm: float = 5.0
    plateau: float = 0.5
    min_scans: float = 0.25
    min_snr: float = 10.0
    min_samples: int = 1
    blank_ratio: float = 3.0
    polarity: Literal["positive", "negative"] | None = None

    def __post_init__(self) -> None:
        limits = {"ppm": (0.01, 100), "plateau": (0, 1), "min_scans": (0, 1), "min_snr": (0, math.inf)}
        for name, (low, high) in (
            limits | {"min_samples": (1, math.inf), "blank_ratio": (0, math.inf)}
        ).items():
            if not low <= getattr(self, name) <= high:
                allowed = f"at least {low}" if high == math.inf else f"between {low} and {high}"
                raise InputError(f"--{name.replace('_', '-')} must be {allowed}")
