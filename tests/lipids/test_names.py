import subprocess
import sys

import pytest

from apexgraph.chemistry.adducts import parse_adduct
from apexgraph.chemistry.formula import parse_formula
from apexgraph.chemistry.lipid_names import lipid_formula, read_lipid
from apexgraph.chemistry.lipid_species import species
from apexgraph.chemistry.lipid_spelled_out import shorthand_of

# Name | shorthand | formula
NAMES = """
PC(16:0/20:4(5Z,8Z,11Z,14Z)) | PC 16:0/20:4 | C44H80NO8P
PC 16:0-20:4 | PC 16:0_20:4 | C44H80NO8P
PC 16:0/20:4(n-6) | PC 16:0/20:4 | C44H80NO8P
pc36:4 | PC 36:4 | C44H80NO8P
PC aa C36:4 | PC 36:4 | C44H80NO8P
PC.aa.C36.4 | PC 36:4 | C44H80NO8P
PC_ae_C36_4 | PC O-36:4 | C44H82NO7P
PC ae C36:4 | PC O-36:4 | C44H82NO7P
PC-O(36:4) | PC O-36:4 | C44H82NO7P
PC(36:4e) | PC O-36:4 | C44H82NO7P
PC(o-16:0/20:4) | PC O-16:0/20:4 | C44H82NO7P
plasmanyl-PC 36:4 | PC O-36:4 | C44H82NO7P
GPCho(16:0/20:4) | PC 16:0/20:4 | C44H80NO8P
Phosphatidylcholine (36:4) | PC 36:4 | C44H80NO8P
16:0-20:4 PC | PC 16:0_20:4 | C44H80NO8P
lysoPC a C16:0 | LPC 16:0 | C24H50NO7P
Lyso-PC(16:0) | LPC 16:0 | C24H50NO7P
LysoPC(0:0/16:0) | LPC 16:0 | C24H50NO7P
PC(16:0/0:0) | LPC 16:0 | C24H50NO7P
LPC 16:0-SN1 | LPC 16:0 | C24H50NO7P
16:0 Lyso PC | LPC 16:0 | C24H50NO7P
PE(18:0p_20:4) | PE P-18:0_20:4 | C43H78NO7P
plasmenyl-PE 38:4 | PE P-38:4 | C43H78NO7P
PE 38:5e; PE 18:1e/20:4; [M-H]- | PE O-18:1/20:4 | C43H78NO7P
OxPE 38:4+2O | PE 38:4;O2 | C43H78NO10P
PE 18:0_20:4;2O | PE 18:0_20:4;O2 | C43H78NO10P
SM C18:0 | SM 36:1;O2 | C41H83N2O6P
SM(18:0) | SM 36:1;O2 | C41H83N2O6P
SM (OH) C16:1 | SM 34:2;O3 | C39H77N2O7P
SM 36:1 | SM 36:1;O2 | C41H83N2O6P
SM 36:1;2 | SM 36:1;O2 | C41H83N2O6P
SM 36:1;2O | SM 36:1;O2 | C41H83N2O6P
Sphingomyelin (d18:1/18:0) | SM 18:1;O2/18:0 | C41H83N2O6P
Cer 18:1;2O/24:0 | Cer 18:1;O2/24:0 | C42H83NO3
Cer[NS] d42:1 | Cer 42:1;O2 | C42H83NO3
C24 Ceramide (d18:1/24:0) | Cer 18:1;O2/24:0 | C42H83NO3
C24 ceramide | Cer 42:1;O2 | C42H83NO3
DCER(24:0) | Cer 42:0;O2 | C42H85NO3
Cer[AS] d42:1 | Cer 42:1;O3 | C42H83NO4
Cer-AS d42:1+O | Cer 42:1;O3 | C42H83NO4
Cer_AS 42:1;3O | Cer 42:1;O3 | C42H83NO4
Cer(d18:1_24:0+O) | Cer 18:1;O2/24:0;O | C42H83NO4
Cer(d18:1/24:0(2OH)) | Cer 18:1;O2/24:0;O | C42H83NO4
Cer 18:1;2O/24:0;(2OH) | Cer 18:1;O2/24:0;O | C42H83NO4
Cer(d18:1/h24:0) | Cer 18:1;O2/24:0;O | C42H83NO4
Cer[NP] t42:0 | Cer 42:0;O3 | C42H85NO4
Cer[AP] t42:0 | Cer 42:0;O4 | C42H85NO5
Hex1Cer(d18:1_16:0) | HexCer 18:1;O2/16:0 | C40H77NO8
LCER(16:0) | Hex2Cer 34:1;O2 | C46H87NO13
ST(d18:1/16:0) | SHexCer 18:1;O2/16:0 | C40H77NO11S
So(d18:1) | SPB 18:1;O2 | C18H37NO2
TAG52:2-FA18:1 | TG 52:2 | C55H102O6
TG(16:0_36:2) | TG 16:0_36:2 | C55H102O6
TAG (16:0/18:1/18:1)/TAG (16:1/18:0/18:1) | TG 16:0/18:1/18:1 | C55H102O6
DG(16:0/18:1/0:0) | DG 16:0_18:1 | C37H70O5
ChE(18:2) | CE 18:2 | C45H76O2
AcCa(16:0) | CAR 16:0 | C23H45NO4
C16:0 carnitine | CAR 16:0 | C23H45NO4
FFA(18:1) | FA 18:1 | C18H34O2
FAHFA 16:0/18:0;O | FAHFA 16:0/18:0;O | C34H66O4
FAHFA 34:1;O2 | FA 34:1;O2 | C34H66O4
CL(1'-[18:2/18:2],3'-[18:2/18:2]) | CL 18:2/18:2/18:2/18:2 | C81H142O17P2
LPC 16:0 [sn2] | LPC 16:0 | C24H50NO7P
TG(52:2) [NL-18:1] | TG 52:2 | C55H102O6
PC(36:4)_2 | PC 36:4 | C44H80NO8P
PC(O 36:4) | PC O-36:4 | C44H82NO7P
Cer(d18:1_24:0) - N-(dihydroxyoctadecenyl)tetracosanamide | Cer 18:1;O2/24:0 | C42H83NO3
ST 27:1;O | ST 27:1;O | C27H46O
LPE 18:1(d7) | LPE 18:1(d7) | C23H39D7NO7P
d7-LPE 18:1 | LPE 18:1(d7) | C23H39D7NO7P
LPE(18:1)-d7 | LPE 18:1(d7) | C23H39D7NO7P
15:0-18:1(d7) PE | PE 15:0_18:1(d7) | C38H67D7NO8P
TG 15:0-18:1-d7-15:0 | TG 15:0_18:1_15:0(d7) | C51H89D7O6
SM(d18:1/18:1(d9)) | SM 18:1;O2/18:1(d9) | C41H72D9N2O6P
FA 16:0-13C4 | FA 16:0(13C4) | C12H32O2[13C]4
FA(16:0-13C4) | FA 16:0(13C4) | C12H32O2[13C]4
"""


@pytest.mark.parametrize("line", NAMES.strip().splitlines())
def test_a_dialect_gives_its_shorthand_and_formula(line):
    name, shorthand, formula = line.split(" | ")
    lipid = read_lipid(name)
    assert (lipid.shorthand, str(lipid.formula)) == (shorthand, formula)
    assert read_lipid(shorthand).formula == lipid.formula


@pytest.mark.parametrize(
    ("name", "adduct"),
    [
        ("TG(16:0_18:1_18:1)+NH4", "[M+NH4]+"),
        ("PC(16:0_18:1)+HCOO", "[M+HCOO]-"),
        ("PE(34:1)-H", "[M-H]-"),
        ("Cer(d34:1)+H-H2O", "[M+H-H2O]+"),
        ("PC 34:1 [M+Na]+", "[M+Na]+"),
        ("PC 34:1_[M+Hac-H]-", "[M+CH3COO]-"),
        ("PC(16:0/18:1); [M+H]+ C42H83N1O8P1", "[M+H]+"),
        ("PC 34:1|PC 16:0_18:1", None),
    ],
)
def test_an_adduct_in_the_name_is_kept_apart(name, adduct):
    assert read_lipid(name).adduct == adduct


def test_a_vinyl_ether_counts_as_a_double_bond_of_the_sum():
    lipid = read_lipid("PE(P-18:0/20:4)")
    assert (lipid.sum_composition, lipid.lipid_class, lipid.subclass) == ("PE O-38:5", "PE", "PE O-")


@pytest.mark.parametrize(
    "name",
    ["", "PC", "PC(XX)", "His-C12:0", "C16:1", "vitamin D3", "PC 34:1 + C2H2", "LPC 16:0/18:1 adduct",
     "PC 4:9", "Cer[EOS] d66:3", "ratio 1:2", "PC 0:0", "FA 4:0(d30)"],
)  # fmt: skip
def test_what_is_not_understood_in_full_is_no_lipid(name):
    assert lipid_formula(name) is None


def test_common_names_do_not_import_pygoslin():
    code = (
        "import sys; from apexgraph.chemistry.lipid_names import read_lipid as read;"
        "read('PC 34:1'), read('AEG(o-18:3/16:1)'); sys.exit('pygoslin' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_rarer_classes_and_finer_levels_go_to_pygoslin():
    assert str(lipid_formula("SE 28:1/18:2")) == "C46H78O2"
    assert read_lipid("Cer 18:1(4E);1OH,3OH/16:0").sum_composition == "Cer 34:1;O2"


def test_every_species_reads_back_and_has_ions():
    for one in species():
        lipid = read_lipid(one.shorthand)
        assert (lipid.sum_composition, lipid.subclass, lipid.formula) == (
            one.shorthand,
            one.subclass,
            one.formula,
        )
    for one in species()[::20]:
        assert all(parse_adduct(ion).name == ion for ion in one.positive_adducts + one.negative_adducts)


def test_species_agree_with_pygoslin():
    from pygoslin.parser.Parser import LipidParser

    parser = LipidParser()
    for one in species()[::7]:
        if one.lipid_class not in ("DGTS", "LDGTS"):  # which it lacks
            assert parse_formula(parser.parse(one.shorthand).get_sum_formula()) == one.formula, one.shorthand


@pytest.mark.parametrize(
    ("name", "shorthand"),
    [
        ("1-Palmitoyl-2-oleoyl-sn-glycero-3-phosphocholine", "PC 16:0_18:1"),
        ("1,2-Di-(9Z-hexadecenoyl)-sn-glycero-3-phospho-L-serine", "PS 16:1_16:1"),
        ("1-Stearoyl-2-hydroxy-sn-glycero-3-phosphoethanolamine", "LPE 18:0"),
        ("1-(1Z-Hexadecenyl)-2-arachidonoyl-sn-glycero-3-phosphocholine", "PC O-16:1_20:4"),
        ("Octanoyl-L-carnitine", "CAR 8:0"),
        ("N-Stearoyl-D-sphingosine", "Cer d18:1_18:0"),
        ("sn-Glycero-3-phosphocholine", None),
        ("3-Hydroxybutyrylcarnitine", None),
        ("L-Carnitine", None),
    ],
)
def test_a_spelled_out_name_gives_its_shorthand(name, shorthand):
    assert shorthand_of(name) == shorthand
