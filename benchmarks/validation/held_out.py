"""Running apexgraph on a set with weights that were fitted without that set."""

import json
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from pathlib import Path
from unittest.mock import patch

from apexgraph.annotation.assignment import engine as assignment
from apexgraph.annotation.propagation import engine as propagation
from apexgraph.annotation.scoring.model import Model, load_model
from apexgraph.workflows import identify, lipids
from benchmarks import formula_sets, lipid_fit, lipid_sets
from scripts import fit_formula_model, fit_relatives

FOLDS = Path(__file__).with_name("identification_folds.json")


@contextmanager
def held_out(data: Path, name: str) -> Iterator[None]:
    """Every step's weights come from a fit that did not see this set."""
    formula, relatives, structure, lipid = _models(data, name)
    with ExitStack() as patches:
        patches.enter_context(patch.object(assignment, "load_model", return_value=formula))
        patches.enter_context(patch.object(propagation, "load_models", return_value=relatives))
        patches.enter_context(patch.object(identify, "load_model", return_value=structure))
        patches.enter_context(patch.object(lipids, "load_model", return_value=lipid))
        yield


@cache
def _models(data: Path, name: str) -> tuple[Model, dict[str, Model], Model, Model]:
    examples, pairs, trials = _training(data)
    folds = json.loads(FOLDS.read_text(encoding="utf-8"))
    labs = {trial.data.lab for trial in trials if trial.data.name == name} - {"no lipids"}
    return (
        fit_formula_model.fit([each for each in examples if each.name != name], load_model(assignment.MODEL)),
        fit_relatives.fit([each for each in pairs if each.name != name]),
        Model(f"without {name}", **folds[name]) if name in folds else load_model("identification"),
        lipid_fit.fit_model([one for one in trials if one.data.name != name and one.data.lab not in labs]),
    )


@cache
def _training(
    data: Path,
) -> tuple[list[fit_formula_model.Examples], list[fit_relatives.KnownSet], list[lipid_sets.Trial]]:
    shipped = load_model(assignment.MODEL)
    return (
        [
            fit_formula_model.examples(formula_sets.read_set(data, name), shipped)
            for name in formula_sets.NAMES
        ],
        [fit_relatives.KnownSet(data / "structures" / name) for name in fit_relatives.SETS],
        [trial for each in lipid_sets.read_sets(data) for trial in lipid_fit.training_trials(each)],
    )
