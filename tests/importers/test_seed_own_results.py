"""apexgraph's own answers, loaded again, are seeds only where they were seeds."""

import pandas as pd
import pytest

from apexgraph.importers.seeds.files import read_seed_file
from apexgraph.importers.tables.columns import Columns
from apexgraph.importers.tables.features import read_feature_file
from apexgraph.models import Seed
from apexgraph.reports.tables import write_table
from apexgraph.workflows.assign import assign
from apexgraph.workflows.exchange import export_mztab
from tests.builders import make_study, make_table

COLUMNS = [
    "feature_id",
    "mz",
    "formula",
    "name",
    "confidence",
    "q_value",
    "seed_id",
    "hops",
    "flags",
    "source",
]
ANSWERS = pd.DataFrame(
    [
        ["a", 163.1230, "C10H14N2", "Nicotine", 1.0, None, None, 0, "seed", "person"],
        ["b", 177.1022, "C10H12N2O", "Cotinine", 0.95, None, None, 0, "seed", "software"],
        ["c", 149.1073, "C9H12N2", "Nicotine -CH2", 0.9, None, "a", 1, "", "propagation"],
        ["d", 193.0972, "C10H12N2O2", None, 0.8, 0.01, None, None, "", "assignment"],
        ["e", 216.1010, "C13H13NO2", "Atrazine", 0.6, 0.04, None, 0, "seed", "person"],
        ["f", 179.1179, "C10H14N2O", "Nicotine +O", 1.0, None, "a", 0, "seed", "person"],
    ],
    columns=COLUMNS,
).assign(adduct="[M+H]+", rt_s=300.0)
FEATURES = make_table(ANSWERS["mz"].tolist(), rt_s=[300] * 6, ids=ANSWERS["feature_id"].tolist())
GIVEN = [
    ("Nicotine", "C10H14N2", "person"),
    ("Cotinine", "C10H12N2O", "software"),
    ("Atrazine", None, "person"),
    (None, "C10H14N2O", "person"),
]


def told(seeds):
    return [(seed.name, seed.formula, seed.source) for seed in seeds]


@pytest.fixture
def written(tmp_path):
    def write(table, ending="tsv"):
        write_table(table, path := tmp_path / f"annotations.{ending}")
        return path

    return write


@pytest.mark.parametrize("ending", ["tsv", "csv", "xlsx", "json"])
def test_only_what_was_given_is_a_seed_again(written, ending):
    seeds, report = read_seed_file(written(ANSWERS, ending), FEATURES)
    assert told(seeds) == GIVEN
    [(reason, rows)] = report.skipped.items()
    assert reason.startswith("answers that apexgraph computed")
    assert len(rows) == 2


@pytest.mark.parametrize("columns", [Columns(), Columns(name="name"), Columns(formula="formula")])
def test_as_a_feature_table(written, columns):
    assert told(read_feature_file(written(ANSWERS), columns=columns).seeds) == GIVEN


def test_a_formula_less_sure_than_its_library_hit_was_a_guess(written):
    table = ANSWERS.iloc[[1]].assign(confidence=0.6, flags="seed;disagreement")
    assert told(read_seed_file(written(table), FEATURES)[0]) == [("Cotinine", None, "software")]


def test_an_identity_that_was_computed_is_not_taken(written):
    table = ANSWERS.drop(index=4).assign(
        identity=["Nicotine", "Cotinine", "Nornicotine", "Hydroxycotinine", "Nicotine N-oxide"],
        smiles=["CN1CCCC1c1cccnc1", None, "C1CCNC1c1cccnc1", None, "C[N+]1([O-])CCCC1c1cccnc1"],
    )
    seeds, _ = read_seed_file(written(table), FEATURES)
    assert [(seed.name, seed.smiles) for seed in seeds] == [
        ("Nicotine", "CN1CCCC1c1cccnc1"),
        ("Cotinine", None),
        (None, None),
    ]


@pytest.mark.parametrize("kept", [["source"], ["hops"], ["seed_id"], ["flags", "seed_id"]])
def test_a_table_with_columns_removed_is_still_known(written, kept):
    seeds, _ = read_seed_file(written(ANSWERS[["feature_id", "name", "formula", *kept]]), FEATURES)
    assert not {2, 3} & {seed.position for seed in seeds}
    assert kept == ["source"] or all(seed.source == "software" for seed in seeds)


def test_a_person_may_vouch_for_a_row_or_add_a_column(written):
    vouched = ANSWERS.iloc[[2]].assign(name="Nornicotine", source="person")
    assert told(read_seed_file(written(vouched), FEATURES)[0]) == [("Nornicotine", "C9H12N2", "person")]
    added = ANSWERS.assign(annotation=[None, None, "Nornicotine", None, None, None])
    assert told(read_seed_file(written(added), FEATURES)[0]) == [("Nornicotine", None, "person")]


def test_our_mztab(graph, study, tmp_path):
    given = [
        Seed(at, name, formula, "[M+H]+", source) for at, (name, formula, source) in enumerate(GIVEN[:2])
    ]
    make_study(graph, study, FEATURES.mz, ids=FEATURES.ids, seeds=given)
    assign(graph, study=study)
    export_mztab(graph, study=study, out=(path := tmp_path / "study.mztab"))
    for seeds in (read_seed_file(path, FEATURES)[0], read_feature_file(path).seeds):
        assert [(seed.name, seed.formula) for seed in seeds] == [given[:2] for given in GIVEN[:2]]
