"""Fit the lipid model on all the labelled sets: python -m scripts.fit_lipids DATA_FOLDER."""

import json
import sys
from pathlib import Path

from benchmarks.lipid_fit import fit_model, training_trials
from benchmarks.lipid_sets import read_sets

MODEL = Path(__file__).resolve().parents[1] / "apexgraph" / "data" / "models" / "lipids.json"


def main(data: Path) -> None:
    model = fit_model([trial for each in read_sets(data) for trial in training_trials(each)])
    MODEL.write_text(json.dumps({"weights": model.weights, "tables": model.tables}, indent=2) + "\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
