import pytest

from apexgraph.errors import InputError
from apexgraph.graph.annotations import read_annotations, read_seeds
from apexgraph.models import Seed
from apexgraph.workflows.curate import curate, curations
from apexgraph.workflows.propagate import propagate
from tests.builders import ion_mz, make_edges, make_study

ACIDS = [ion_mz(formula, "[M-H]-") for formula in ("C16H32O2", "C17H34O2", "C18H36O2")]


@pytest.fixture
def acids(graph, study):
    edges = [
        make_edges("mass", [(0, 1), (1, 2)], transformation=["CH2", "CH2"]),
        make_edges("spectral", [(0, 1), (1, 2)], cosine=[0.9, 0.9]),
    ]
    seeds = [Seed(0, "palmitic acid", "C16H32O2", "[M-H]-")]
    return make_study(graph, study, ACIDS, polarity="negative", seeds=seeds, edges=edges)


def seeds_of(graph, study):
    return {(seed.position, seed.name, seed.formula) for seed in read_seeds(graph, study)}


def answer(graph, study, position):
    row = read_annotations(graph, study).iloc[position].fillna("")
    return row["name"], row["formula"]


def in_force(graph, study):
    history = curations(graph, study=study).astype(object).fillna("")
    return set(
        history[history["status"] != "superseded"][["status", "name", "formula"]].itertuples(index=False)
    )


def test_a_confirmed_guess_becomes_a_seed_and_outlives_reruns(cli, graph, acids):
    propagate(graph, study=acids)
    result = cli(
        "curate", acids, "f1", "--confirm", "--name", "margaric acid", "--who", "me", "--note", "std"
    )
    assert result.code == 0 and "margaric acid" in result.out
    proposals = propagate(graph, study=acids).set_index("feature_id")
    assert proposals.loc["f2", "seed_id"] == "f1"
    assert (1, "margaric acid", "C17H34O2") in seeds_of(graph, acids)

    make_study(graph, acids, ACIDS[::-1], ids=["f2", "f1", "f0"], polarity="negative", replace=True)
    assert seeds_of(graph, acids) == {(1, "margaric acid", "C17H34O2")}
    [word] = curations(graph, study=acids).to_dict("records")
    assert (word["who"], word["note"], word["adduct"], word["when"][-6:]) == ("me", "std", "[M-H]-", "+00:00")


def test_a_correction_replaces_a_file_seed_and_keeps_the_history(graph, acids):
    curate(graph, "f0", "correct", study=acids, name="isopalmitic acid", formula="C16 H32 O2")
    history = curate(graph, "f0", "correct", study=acids, name="anteiso acid", formula="C16H32O2")
    assert history[["name", "status"]].values.tolist() == [
        ["isopalmitic acid", "superseded"],
        ["anteiso acid", "confirmed"],
    ]
    assert seeds_of(graph, acids) == {(0, "anteiso acid", "C16H32O2")}
    assert answer(graph, acids, 0) == ("anteiso acid", "C16H32O2")


def test_a_correction_inherits_nothing_from_the_wrong_answer(graph, acids):
    curate(graph, "f0", "correct", study=acids, name="something else")
    assert seeds_of(graph, acids) == {(0, "something else", None)}


def test_a_rejected_seed_is_none_until_that_is_withdrawn(graph, acids):
    curate(graph, "f0", "reject", study=acids)
    assert seeds_of(graph, acids) == set()
    assert answer(graph, acids, 0) == ("", "")
    curate(graph, "f0", "withdraw", study=acids)
    assert answer(graph, acids, 0) == ("palmitic acid", "C16H32O2")
    assert curations(graph, study=acids)["verdict"].tolist() == ["reject", "withdraw"]


def test_a_rejected_answer_is_never_given_again(graph, acids):
    propagate(graph, study=acids)
    name, formula = answer(graph, acids, 1)
    assert name and formula == "C17H34O2"
    curate(graph, "f1", "reject", study=acids, name=name.upper())
    propagate(graph, study=acids)
    assert answer(graph, acids, 1) == ("", formula)
    curate(graph, "f1", "reject", study=acids)
    propagate(graph, study=acids)
    assert answer(graph, acids, 1) == ("", "")
    assert in_force(graph, acids) == {("rejected", name, ""), ("rejected", "", formula)}


def test_the_later_word_wins_only_where_two_contradict(graph, acids):
    curate(graph, "f0", "reject", study=acids)
    curate(graph, "f0", "correct", study=acids, name="an isomer", formula="C16H32O2")
    assert in_force(graph, acids) == {
        ("rejected", "palmitic acid", ""),
        ("confirmed", "an isomer", "C16H32O2"),
    }
    curate(graph, "f0", "reject", study=acids, name="an isomer")
    assert in_force(graph, acids) == {("rejected", "palmitic acid", ""), ("rejected", "an isomer", "")}
    assert seeds_of(graph, acids) == set()


@pytest.mark.parametrize(
    ("features", "verdict", "given", "message"),
    [
        (["f0", "f1"], "confirm", {}, "'f1' has no annotation to confirm"),
        (["f0", "nope"], "confirm", {}, "no feature 'nope'"),
        ("f1", "reject", {}, "no annotation to reject"),
        ("f0", "correct", {}, "needs its correction"),
        ("f0", "correct", {"formula": "C16H31O2"}, "an ion or a radical"),
        ("f0", "correct", {"formula": "C16H30O2"}, "has m/z 253.2173"),
        ("f0", "correct", {"formula": "C16H32O2", "adduct": "M+H"}, "negative ion"),
        ("f0", "correct", {"formula": "palmitate"}, "not a formula"),
        ("f0", "confirm", {"formula": "C17H34O2"}, "verdict=.correct"),
        ("f0", "withdraw", {}, "no curation to withdraw"),
        ("f0", "approve", {}, "no verdict"),
    ],
)
def test_a_slip_is_refused_and_changes_nothing(graph, acids, features, verdict, given, message):
    with pytest.raises(InputError, match=message):
        curate(graph, features, verdict, study=acids, **given)
    assert curations(graph, study=acids).empty


def test_the_command_needs_one_verdict_for_a_claim(cli, acids):
    for flags in (["--name", "x"], ["--confirm", "--reject"]):
        result = cli("curate", "--study", acids, "f0", *flags)
        assert result.code == 1 and "Give one of" in result.err


def test_hostile_text_stays_text(cli, graph, acids):
    name = "'}) DETACH DELETE n //"
    result = cli("curate", acids, "f0", "--confirm", "--name", name, "--note", "=1+1", "--who", "</script>")
    assert "\t'=1+1" in result.out
    assert curations(graph, study=acids)[["name", "note"]].values.tolist() == [[name, "=1+1"]]
    assert len(read_annotations(graph, acids)) == 3
