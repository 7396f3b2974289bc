"""The options of a propagation, and their defaults. `--help` reads this, so it imports nothing heavy."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from apexgraph.errors import InputError

if TYPE_CHECKING:
    from apexgraph.chemistry.diagnostics import Diagnostic

Method = Literal["checked", "published"]

MOST_HOPS = 10
DEFAULT_HOPS = {"checked": 5, "published": 1}
# Without spectra few names are likely, and APEX was made for such studies. So only a poor one is withheld.
DEFAULT_NAME_CONFIDENCE = {"with spectra": 0.7, "without spectra": 0.1}


@dataclass(frozen=True)
class Settings:
    """How to propagate. `apexgraph.propagate` describes each option."""

    method: Method = "checked"
    losses: bool = False
    hops: int | None = None
    ppm: float | None = None
    min_confidence: float = 0.5
    diagnostics: Sequence[Diagnostic] = ()
    min_name_confidence: float | None = None

    def __post_init__(self) -> None:
        if self.method not in DEFAULT_HOPS:
            raise InputError(
                f"{self.method!r} is not a method of propagation", hint="Use checked or published."
            )
        if self.hops is not None and not 1 <= self.hops <= MOST_HOPS:
            raise InputError(f"--hops must be from 1 to {MOST_HOPS}")
        if self.ppm is not None and not 0 < self.ppm <= 1000:
            raise InputError("--ppm must be above 0, and at most 1000")
        if not 0 <= self.min_confidence < 1:
            raise InputError("--min-confidence must be at least 0, and under 1")
        if self.min_name_confidence is not None and not 0 <= self.min_name_confidence < 1:
            raise InputError("--min-name-confidence must be at least 0, and under 1")
        if self.diagnostics and self.method == "published":
            raise InputError(
                "The published method uses no diagnostic fragments", hint="Use --method checked."
            )

    @property
    def most_hops(self) -> int:
        return self.hops or DEFAULT_HOPS[self.method]

    def least_name_confidence(self, has_spectra: bool) -> float:
        if self.min_name_confidence is not None:
            return self.min_name_confidence
        return DEFAULT_NAME_CONFIDENCE["with spectra" if has_spectra else "without spectra"]


DEFAULT_TRIALS = 50  # of each leave-out test
