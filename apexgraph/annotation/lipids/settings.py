"""The options of the lipid step."""

from dataclasses import dataclass

from apexgraph.errors import InputError


@dataclass(frozen=True)
class LipidSettings:
    """A shorthand is given from `min_confidence` on. A fragment may lie `tolerance_da` and 10 ppm off."""

    min_confidence: float = 0.5
    tolerance_da: float = 0.01

    def __post_init__(self) -> None:
        if not 0.05 <= self.min_confidence <= 1:
            raise InputError(f"--min-confidence must lie between 0.05 and 1, not {self.min_confidence:g}")
        if not 0 < self.tolerance_da <= 0.5:
            raise InputError(f"--tolerance-da must lie above 0 and up to 0.5, not {self.tolerance_da:g}")
