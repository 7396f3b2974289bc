"""The options of `link` and `find`, and their defaults. `--help` reads this, so it imports nothing heavy."""

from dataclasses import dataclass

from apexgraph.networks.limits import check_range

HITS_SHOWN = 500
UNKNOWNS_SHOWN = 50
MIN_STUDIES = 2


@dataclass(frozen=True)
class Criteria:
    """What makes two features one compound."""

    ppm: float = 10.0
    min_cosine: float = 0.7
    min_matches: int = 6
    tolerance_da: float = 0.02
    use_rt: bool = True

    def __post_init__(self) -> None:
        check_range("--ppm", self.ppm, 0.01, 100)
        check_range("--min-cosine", self.min_cosine, 0, 1)
        check_range("--min-matches", self.min_matches, 1, 10_000)
        check_range("--tolerance (in Da)", self.tolerance_da, 1e-5, 2)
