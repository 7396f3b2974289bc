import pytest

from apexgraph.chemistry.formula import parse_change
from apexgraph.chemistry.reactions import default_reactions
from apexgraph.chemistry.transformations import transformation_set
from apexgraph.errors import InputError
from apexgraph.importers.edges.transformations import resolve_transformations


def labels(tmp_path, text):
    path = tmp_path / "changes.txt"
    path.write_text(text, encoding="utf-8")
    return [each.label for each in resolve_transformations(path)]


def test_the_general_set_is_gpnae_and_the_reactions_each_once():
    assert (len(transformation_set("gpnae")), len(transformation_set("ascaroside"))) == (24, 17)
    changes = [each.change for each in transformation_set("general")]
    assert len(changes) == len(set(changes))
    assert set(changes) == {each.change for each in [*transformation_set("gpnae"), *default_reactions()]}


def test_labels_are_familiar_and_can_be_read_back():
    assert "HPO3" in [each.label for each in transformation_set("ascaroside")]
    assert all(parse_change(each.label) == each.change for each in transformation_set("general"))


@pytest.mark.parametrize(
    "text",
    [
        "CH2\nHO3P\nNH-O\n",
        "# mine\nCH2\n\n-CH2\n+HPO3  # a phosphate\nON-1H-1\n",
        "formula\nCH2\nHPO3\nO-NH\n",
        "group,formula,mass\nMethylation (+CH2),CH2,14.01565\nP,HPO3,79.96633\nDeamidation,O-NH,0.984\n",
        "methylation\tCH2\nphosphorylation\tHPO3\ndeamidation\tO-NH\n",
    ],
)
def test_the_layouts_of_a_file(tmp_path, text):
    assert labels(tmp_path, text) == ["CH2", "HPO3", "O-NH"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("CH2\nC2Xx4\n", "line 2: 'C2Xx4' is not a formula"),
        ("name,formula\na,CH2\nb,\n", "line 3: this transformation has no formula"),
        ("14.01565\n", "line 1: '14.01565' is not a formula"),
        ("CH2\nO-O\n", "line 2: 'O-O' changes nothing"),
        ("CH2,O\nH2,CO\n", "line 1: this line has several formulas"),
        ("# nothing\n", "holds no transformation"),
    ],
)
def test_a_bad_line_is_named(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        labels(tmp_path, text)


def test_a_mass_that_contradicts_its_formula_is_reported(tmp_path, caplog):
    assert labels(tmp_path, "formula,mass\nCH2,15.99\n") == ["CH2"]
    assert "line 2: CH2 weighs 14.01565, not 15.99" in caplog.text


def test_an_unknown_name_lists_the_sets():
    with pytest.raises(InputError, match="general, gpnae, ascaroside"):
        resolve_transformations("gpnea")
