import pytest

from apexgraph.errors import InputError
from apexgraph.importers.edges.files import read_edge_file
from tests.builders import make_table

FEATURES = make_table(
    [200.1, 214.11565, 216.125, 222.08194, 300.3],
    rt_s=[60, 90, 100, 60, 10],
    ids=["1", "2", "3", "4", "5"],
)
FEATURES.polarity[4] = "negative"
GRAPHML = """<?xml version="1.0"?>{}<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="n" for="node" attr.name="shared name"/><key id="s" for="edge" attr.name="cosine_score"/>
<graph><node id="81"><data key="n">1</data></node><node id="82"><data key="n">2</data></node>
<edge source="81" target="82"><data key="s">{}</data></edge></graph></graphml>"""


def edges_in(path, **options):
    layers, report = read_edge_file(path, FEATURES, **options)
    columns = {e.layer: [e.source + 1, e.target + 1, *e.properties.values()] for e in layers}
    return {
        layer: list(zip(*(c.tolist() for c in found), strict=True)) for layer, found in columns.items()
    }, report


@pytest.mark.parametrize(
    "text",
    [
        "CLUSTERID1\tCLUSTERID2\tDeltaMZ\tCosine\n1\t2\t-14.016\t0.9\n3\t3\t0\t1\n",
        "source_id,target_id,cosine\n1.0,2.0,0.9\n2,1,0.8\n",
        "left;right;weight\n1;2;0,9\n",
        GRAPHML.format("", "0.9"),
    ],
)
def test_spectral_edges_of_any_file(file, text):
    assert edges_in(file(text))[0] == {"spectral": [(1, 2, 0.9)]}


def test_a_bare_list_is_spectral_with_a_warning_unless_told(file, caplog):
    path = file("2 1\n1 3\n")
    assert [edge[:2] for edge in edges_in(path, layer="homologous")[0]["homologous"]] == [(1, 2), (1, 3)]
    assert not caplog.text
    assert edges_in(path)[0] == {"spectral": [(2, 1), (1, 3)]}
    assert "--layer" in caplog.text


def test_a_merged_network_is_split_into_layers_from_light_to_heavy(file):
    text = (
        "from,to,formula_mass,HSIDs,gnps_cosine,interaction\n3,1,NH2/CH4,,,MassDifference\n"
        "2,1,-CH2,,,MassDifference\n2,1,,46,,HomolSeries\n1,2,,47,,HomolSeries\n3,2,,,0.8,Similarity\n"
    )
    assert edges_in(file(text))[0] == {
        "spectral": [(3, 2, 0.8)],
        "mass": [(1, 3, "H2N"), (1, 3, "CH4"), (1, 2, "CH2")],
        "homologous": [(1, 2, pytest.approx(14.01565), 30, "46")],
    }


@pytest.mark.parametrize("ions", ["[M+H]+ [M+Na]+", "[M+Na]+ [M+H]+"])
def test_ion_identity_edges_point_at_the_main_ion(file, ions):
    text = f"ID1,ID2,EdgeType,Score,Annotation\n1,4,MS1 annotation,2,{ions} dm/z=21.98\n"
    assert edges_in(file(text))[0] == {"adduct": [(4, 1, "[M+Na]+", "[M+H]+", "adduct")]}


def test_each_skip_has_its_reason_and_line(file):
    text = "source,target,cosine,type\n1,2,0.9,\n1,9,0.9,\n1,5,0.9,\n2,2,1,\n1,3,0.9,friendship\n"
    edges, report = edges_in(file(text))
    assert edges == {"spectral": [(1, 2, 0.9)]}
    words = {"lacks": "line 3", "polarity": "line 4", "self-loops": "line 5", "friendship": "line 6"}
    assert {
        word: places[0] for word in words for reason, places in report.skipped.items() if word in reason
    } == words


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("source,target\na,b\n", "line 2: no edge joins two features"),
        ("x,y\na,b\n", "source_column"),
        ("source,target,transformation\n1,2,CH2\n1,3,methyl\n", "line 3: the transformation 'methyl' is not"),
        ("source,target,transformation\n1,2,C6H10O5\n", "different studies"),
        ("CLUSTERID1,CLUSTERID2,DeltaMZ,Cosine\n1,2,99.5,0.9\n", "line 2: the m/z difference"),
        ("source,target,cosine\n1,2,90\n", "not between 0 and 1"),
        (GRAPHML.format('<!DOCTYPE g [<!ENTITY e "0.9">]>', "&e;"), "entities, which are not expanded"),
        (GRAPHML.format("", "0.9")[:-20], "line 4: this is not well-formed"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_files_are_refused(file, text, cause):
    with pytest.raises(InputError, match=cause):
        edges_in(file(text))
