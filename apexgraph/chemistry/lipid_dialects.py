"""How kits, programs and suppliers spell a lipid's class, adduct and isotope label."""

import re
from functools import cache

from apexgraph.chemistry.adducts import parse_adduct
from apexgraph.chemistry.lipid_classes import lipid_classes
from apexgraph.errors import InputError

_SYNONYMS = {
    "PC": "GPCho PtdCho phosphatidylcholine PCDAG OxPC",
    "PE": "GPEtn PtdEtn phosphatidylethanolamine PEDAG OxPE",
    "PS": "GPSer PtdSer phosphatidylserine OxPS",
    "PG": "GPGro PtdGro phosphatidylglycerol OxPG",
    "PI": "GPIns PtdIns phosphatidylinositol OxPI",
    "PA": "GPA PtdOH phosphatidicacid",
    "PEt": "PEtOH PEth",
    "PMeOH": "PMe",
    "MMPE": "PENMe MePE",
    "DMPE": "PENMe2",
    "BMP": "LBPA",
    "CL": "cardiolipin",
    "LCL": "MLCL",
    "TG": "TAG triacylglycerol triglyceride triacylglyceride OxTG",
    "DG": "DAG diacylglycerol diglyceride diacylglyceride",
    "MG": "MAG monoacylglycerol monoglyceride",
    "DGTS": "DGTA",
    "DGGA": "GlcADG",
    "FA": "FFA NEFA fattyacid OxFA",
    "FAHFA": "OAHFA",
    "CAR": "AC ACar AcCa AcylCarnitine carnitine Acylcar Carn",
    "NAE": "AEA",
    "CoA": "AcylCoA",
    "CE": "ChE CholE CholEster cholesterylester cholesterolester",
    "Cer": "ceramide",
    "SM": "sphingomyelin",
    "HexCer": "GlcCer GalCer GluCer Hex1Cer CerG1 HCer MHC hexosylceramide glucosylceramide "
    "galactosylceramide",
    "Hex2Cer": "LacCer CerG2 LCer DiHexCer lactosylceramide dihexosylceramide",
    "Hex3Cer": "Gb3 CerG3 THC TriHexCer trihexosylceramide",
    "SHexCer": "sulfatide SulfoHexCer SulfoGalCer",
    "CerP": "C1P Cer1P",
    "EPC": "PECer CerPE",
    "IPC": "PICer CerPI",
    "GD1": "GD1a GD1b",
    "SPB": "So Sph LCB sphingosine sphinganine Sa",
    "SPBP": "S1P SoP SphP LCBP Sa1P",
    "LSM": "SPC",
    "LHexCer": "HexSph GlcSph GalSph",
}
_DIHYDRO = re.compile(r"^(?:dihydro|dh|d(?=cer$))")
_ETHER = re.compile(r"^(?:(?P<vinyl>plasmenyl|plasmalogen|pls|p(?=p[ce]$))|plasmanyl|ether|e(?=p[es]$))")
# Ceramides by their two halves: Non-hydroxy, Alpha-, Beta-, Omega- or any Hydroxy acid, on a Sphingosine,
# DihydroSphingosine, Phytosphingosine or 6-Hydroxysphingosine.
_CERAMIDE = re.compile(r"(?P<head>.*cer)(?P<acid>[nabho])(?P<base>s|ds|p|h)")

_SOURCE = re.compile(r"^(?:(?:w/o MS2|no MS2|low score|lbm|msp|RIKEN)\s*:\s*)+", re.IGNORECASE)
_ADDUCT = re.compile(
    r"[\s_,;]*(?P<whole>\[\d?M\s?[+-][^\]]*\]\d?[+-]?|\(\d?M[+-][^)]*\)\d?[+-]?|(?<=[\s_])M[+-]\S+)$"
    r"|(?<=[\d)ep])\s?(?P<change>(?:[+-](?:2?H|Na|K|Li|NH4|HCOO|CH3COO|OAc|Hac|FA|Cl|H2O|CH3))+)[+-]?$"
)
_LABEL = re.compile(
    r"[\s_+-]?[(\[](?:[dD]|2H|M?\[2\]H)(?P<a>\d{1,2})[)\]]"
    r"|[\s_+-]?(?<![A-Za-z])[dD](?P<b>\d{1,2})(?![\d:.]|_\d)-?"
    r"|[\s_+-]?[(\[]?(?:U-)?(?<![\d:])13C(?P<carbon>\d{1,2})(?![\d:])(?:\]|(?<=\(13C\d)\)|(?<=\(13C\d\d)\))?-?"
)
# A position, a transition, a standard, one of several peaks, or the systematic name.
_REMARK = re.compile(
    r"(?:[-/\s]sn-?[12]|\s*[(\[](?:sn-?[12]|IS|ISTD|[a-c]|iso\d?|rep|SIM|NL[- ]?\d+:\d+)[)\]]|[\s_]I(?:STD|S)"
    r"|(?<=[\d)])(?: [a-c]|_[a-c]|_\d|[ _]peak[ _]?\d)|\s-\s(?=.*[a-z]{6}).*)+$",
    re.IGNORECASE,
)


def tidy(name: str) -> str:
    """Without a program's prefix, and with plain dashes and spaces."""
    return _SOURCE.sub("", " ".join(re.sub("[−–‐‑]", "-", name).replace("∶", ":").strip("\"' ").split()))


def take_adduct(text: str) -> tuple[str, str | None]:
    """The text without an adduct at its end, such as +NH4 or [M-H]-, and that adduct."""
    if match := _ADDUCT.search(text):
        try:
            return text[: match.start()], parse_adduct(match["whole"] or f"M{match['change']}").name
        except InputError:
            pass
    return text, None


def take_label(text: str) -> tuple[str, int, int]:
    """The text without isotope labels and remarks, and its numbers of deuterium and carbon-13 atoms."""
    text = _REMARK.sub("", text)
    labels = list(_LABEL.finditer(text))
    deuterium = sum(int(label["a"] or label["b"] or 0) for label in labels)
    carbon = sum(int(label["carbon"] or 0) for label in labels)
    # A label between two chains takes their dash with it.
    plain = _LABEL.sub(lambda label: "-" if label[0].endswith("-") and label.start() else "", text)
    return plain.strip(), deuterium, carbon


def read_head(text: str) -> tuple[str, dict[str, str]] | None:
    """The class that the words around the chains name, and what else they say about the chains.

    That may be a `link` (O- or P-), a sphingoid `base` (d or t), `dihydro`, or a `hydroxy` acid.
    """
    word = re.sub(r"[^a-z0-9]", "", text.lower())
    if name := _class_named(word):
        return name, {}
    # Biocrates writes a for an acyl and e for an ether chain.
    for ending, says in (
        ("aa", {}), ("ae", {"link": "O-"}), ("a", {}), ("e", {"link": "O-"}), ("o", {"link": "O-"}),
        ("p", {"link": "P-"}), ("oh", {"hydroxy": "yes"}),
    ):  # fmt: skip
        if word.endswith(ending) and (name := _class_named(word.removesuffix(ending))):
            return name, says
    if (ether := _ETHER.match(word)) and (name := _class_named(word[ether.end() :])):
        return name, {"link": "P-" if ether["vinyl"] else "O-"}
    if _DIHYDRO.match(word) and (name := _class_named(_DIHYDRO.sub("", word))):
        return name, {"dihydro": "yes"}
    if (halves := _CERAMIDE.fullmatch(word)) and (name := _class_named(halves["head"])):
        says = {"base": "t" if halves["base"] in "ph" else "d"}
        return name, says | ({} if halves["acid"] == "n" else {"hydroxy": "yes"})
    return None


def _class_named(word: str) -> str | None:
    if word.startswith("lyso") and (name := _spellings().get(word.removeprefix("lyso"))):
        return _spellings().get(f"l{name.lower()}") if name != "Cer" else None
    return _spellings().get(word)


@cache
def _spellings() -> dict[str, str]:
    synonyms = {word.lower(): name for name, words in _SYNONYMS.items() for word in words.split()}
    return synonyms | {name.lower(): name for name in lipid_classes()}
