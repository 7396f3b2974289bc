"""A positive and a negative run of the same extracts, with the truth of each feature."""

from dataclasses import dataclass

import numpy as np

from apexgraph.chemistry.adducts import parse_adduct
from apexgraph.models import FeatureTable, Integers, Polarity

_ADDUCTS: dict[Polarity, list[str]] = {
    "positive": ["[M+H]+", "[M+H]+", "[M+NH4]+", "[M+Na]+"],
    "negative": ["[M-H]-", "[M-H]-", "[M+HCOO]-"],
}


@dataclass(frozen=True)
class SimulatedRun:
    table: FeatureTable
    compounds: Integers  # which compound each feature is


def simulate_polarities(compounds: int, samples: int, seed: int = 0) -> tuple[SimulatedRun, SimulatedRun]:
    """Each compound shows in a run by chance. A third have an isomer at the same time, which only its
    abundance tells apart."""
    random = np.random.default_rng(seed)
    masses, times = random.uniform(150, 900, compounds), random.uniform(40, 900, compounds)
    isomers = np.arange(1, compounds, 3)
    masses[isomers], times[isomers] = (
        masses[isomers - 1],
        times[isomers - 1] + random.normal(0, 1, len(isomers)),
    )
    levels = random.normal(12, 1.5, (compounds, 1)) + random.normal(0, 0.5, (compounds, samples))
    levels += random.normal(0, 0.3, samples)  # the extracts' dilution

    def run(polarity: Polarity, drift_s: float) -> SimulatedRun:
        shown = np.flatnonzero(random.random(compounds) < 0.7)
        shifts = [parse_adduct(name).shift for name in random.choice(_ADDUCTS[polarity], len(shown))]
        table = FeatureTable(
            ids=[f"{polarity[0]}{number}" for number in range(len(shown))],
            mz=(masses[shown] + shifts) * (1 + random.normal(0, 1.5e-6, len(shown))),
            rt_s=times[shown] + drift_s * np.sin(times[shown] / 300) + random.normal(0, 0.8, len(shown)),
            polarity=[polarity] * len(shown),
            samples=[f"extract_{number + 1}_{polarity[:3]}.mzML" for number in range(samples)],
            intensities=np.exp(levels[shown] + random.normal(0, 0.2, (len(shown), samples))),
        )
        return SimulatedRun(table, shown)

    return run("positive", 0.0), run("negative", 12.0)
