"""The options of `compare`, and their defaults. `--help` reads this, so it imports nothing heavy."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from apexgraph.errors import InputError

Normalisation: TypeAlias = Literal["pqn", "standards", "none"]

BLANK_RATIO = 3.0  # how many times higher than in the blanks a real feature is


@dataclass(frozen=True)
class ComparisonSettings:
    """How to compare. Normalisation is by the standards if any are given, else by `pqn`.

    Args:
        normalise: `pqn`, `standards` or `none`.
        standards: Internal standards, as formulas or feature ids.
        ppm: How far a standard's ion may lie from its m/z.
        max_rsd: Test only features whose RSD in the QCs is under this, in percent.
        correct_batches: Level the batches by their QCs.
        paired: Test each subject against itself.
        components: The components of the PLS-DA.
        permutations: How often the labels are shuffled.
        seed: The random seed of the folds and permutations.
    """

    normalise: Normalisation | None = None
    standards: Sequence[str] = ()
    ppm: float = 5.0
    max_rsd: float = 30.0  # infinity turns the QC filter off
    correct_batches: bool = False
    paired: bool = False
    components: int = 2
    permutations: int = 200
    seed: int = 0

    def __post_init__(self) -> None:
        if self.method not in ("pqn", "standards", "none"):
            raise InputError(f"--normalise must be pqn, standards or none, not {self.method!r}")
        if (self.method == "standards") != bool(self.standards):
            hint = "Name each with --standard." if not self.standards else "Leave out one of them."
            raise InputError(
                f"--normalise {self.method} does not fit the internal standards given", hint=hint
            )
        for name, lowest in {
            "ppm": 0.01,
            "max_rsd": 0.01,
            "components": 1,
            "permutations": 0,
            "seed": 0,
        }.items():
            if not getattr(self, name) >= lowest:
                raise InputError(f"--{name.replace('_', '-')} must be at least {lowest}")

    @property
    def method(self) -> Normalisation:
        return self.normalise or ("standards" if self.standards else "pqn")


@dataclass(frozen=True)
class CorrelationSettings:
    """The defaults of the correlation network."""

    fdr: float = 0.05
    neighbours: int = 10
