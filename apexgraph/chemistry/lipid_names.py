"""The one reader of lipid names, in the dialects of LIPID MAPS, MS-DIAL, LipidSearch, LipidBlast and kits."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from apexgraph.chemistry.formula import Formula, parse_formula
from apexgraph.chemistry.lipid_chains import BASE_OXYGENS, Chain, Chains, read_chains
from apexgraph.chemistry.lipid_classes import LipidClass, lipid_classes, spell_chain
from apexgraph.chemistry.lipid_dialects import read_head, take_adduct, take_label, tidy
from apexgraph.chemistry.lipid_goslin import parse_with_goslin

# Kits name a sphingolipid by its acid alone. No whole one is as short as this.
_LONGEST_ACID = 26
_ONE_CHAIN_FEWER = {"TG": "DG", "DG": "MG", "CL": "LCL", "LCL": "DLCL", "MGDG": "MGMG", "DGDG": "DGMG"}
_ONE_CHAIN_FEWER |= {"SQDG": "SQMG"} | {name: f"L{name}" for name in ("PC", "PE", "PS", "PG", "PI", "PA")}
_FIRST_CHAIN = re.compile(r"(?:(?<![A-Za-z])(?:[OoPp]-?|[mdthC]|a?i-|a-))?\d{1,3}:\d")
_CLASS_LAST = re.compile(r"(?P<chains>\S*\d:\d\S*?)[ -](?P<head>[A-Za-z][A-Za-z0-9 -]*)")


@dataclass(frozen=True)
class Lipid:
    """What a lipid's name says.

    Attributes:
        shorthand: The name in LIPID MAPS shorthand, with the chains that it gave, such as PE P-16:0/20:4.
        sum_composition: The class and the sum of its chains, such as PE O-36:5.
        lipid_class: The class alone, such as PE.
        subclass: The class with its ether or extra oxygens, such as `PE O-` or `Cer;O3`.
        carbons: The carbons of all chains.
        double_bonds: Their double bonds, that of a vinyl ether included.
        formula: The neutral formula, with any isotope label.
        adduct: The adduct in the name, if it has one.
        label: The isotope label, such as d7, if it has one.
    """

    shorthand: str
    sum_composition: str
    lipid_class: str
    subclass: str
    carbons: int
    double_bonds: int
    formula: Formula
    adduct: str | None = None
    label: str | None = None


@lru_cache(maxsize=65536)
def read_lipid(name: str) -> Lipid | None:
    """Read a name such as PC(16:0/18:1), PC ae C34:1, Cer[NS] d36:2, LPC 18:1(d7) or TG(52:2)+NH4.

    Args:
        name: The name as a program, a kit or a person wrote it.

    Returns:
        The lipid, or None unless the whole name is understood.
    """
    if len(name) > 300 or not re.search(r"\d[:._]\d|C\d", name):
        return None
    # MS-DIAL gives the species, then its chains, then the adduct.
    parts = [take_adduct(part.strip()) for part in re.split(r"\||; |(?<=\)) ?/ ?(?=[A-Z]{2})", tidy(name))]
    lipid = _read_one(parts[0][0])
    if lipid is None:
        return None
    if len(parts) == 2 or (len(parts) == 3 and not parts[2][0]):
        finer = _read_one(parts[1][0]) if lipid.shorthand == lipid.sum_composition else None
        lipid = finer if finer and finer.sum_composition == lipid.sum_composition else lipid
    stated = [adduct or take_adduct(text.split(" ")[0])[1] for text, adduct in parts]
    return replace(lipid, adduct=next(filter(None, stated), None))


def lipid_formula(name: str) -> Formula | None:
    """The formula that a lipid's name spells, or None.

    Args:
        name: Any name that `read_lipid` reads.
    """
    lipid = read_lipid(name)
    return lipid.formula if lipid else None


def _read_one(text: str) -> Lipid | None:
    plain, deuterium, carbon = take_label(_with_colons(text))
    lipid = _read_common(plain) or _read_rare(plain)
    if lipid is None or not (deuterium or carbon):
        return lipid
    label = ",".join([f"d{deuterium}"] * bool(deuterium) + [f"13C{carbon}"] * bool(carbon))
    formula = lipid.formula + Formula({"H": -deuterium, "D": deuterium, "C": -carbon, "[13C]": carbon})
    if min(formula.values()) < 0:
        return None
    return replace(lipid, shorthand=f"{lipid.shorthand}({label})", formula=formula, label=label)


def _with_colons(text: str) -> str:
    """Undo what R and spreadsheets do to a kit's names (PC.aa.C34.1), and complete C16 Ceramide."""
    if ":" in text:
        return re.sub(r"^C\d{1,2}(?::\d)? (?=\D+\(d\d\d:\d/)", "", text)
    if mangled := re.fullmatch(r"([A-Za-z][A-Za-z._ ]*[._ ]C)(\d{1,2})[._](\d{1,2})", text):
        return f"{re.sub('[._]+', ' ', mangled[1])}{mangled[2]}:{mangled[3]}"
    return re.sub(r"^(C\d{1,2})(?=[ -](?i:cer|sm$|sphingom|dihydrocer|g[a-z]+cer|carnitine))", r"\1:0", text)


def _read_common(text: str) -> Lipid | None:
    text = re.sub(r"^(TA?G ?\(?\d\d:\d+)[-/_]FA ?\d\d:\d", r"\1", text)  # Lipidyzer adds one of the chains
    text = re.sub(r"^CL\(1'-\[(.*)\],3'-\[(.*)\]\)$", r"CL(\1/\2)", text)
    text = re.sub(r"\(([OP]) (?=\d)", r"(\1-", text)
    if (first := _FIRST_CHAIN.search(text)) is None:
        return None
    head, written = text[: first.start()], text[first.start() :]
    if not head and (suppliers := _CLASS_LAST.fullmatch(text)):
        head, written = suppliers["head"], suppliers["chains"]
    elif head.rstrip().endswith(("(", "[")) and written.endswith((")", "]")):
        written = written[:-1].rstrip()
    named, chains = read_head(head), read_chains(written)
    if named is None or chains is None:
        return None
    name, says = named
    if name == "ST" and re.match("[dt]", written):  # LipidSearch's sulfatide
        name = "SHexCer"
    if name == "FAHFA" and [chain.oxygens for chain in chains.chains] == [2]:
        name = "FA"  # LIPID MAPS counts the ester's oxygens too, where MS-DIAL does not
    return _assemble(lipid_classes()[name], says, chains)


def _assemble(lipid_class: LipidClass, says: dict[str, str], read: Chains) -> Lipid | None:
    chains = [chain for chain in read.chains if chain.carbons]
    placed = read.placed and len(chains) == len(read.chains)
    if not chains or len(chains) > lipid_class.chains:
        return None
    if len(chains) < len(read.chains) <= lipid_class.chains:  # PC(16:0/0:0) is LPC 16:0
        for _ in range(len(read.chains) - len(chains)):
            if lipid_class.name not in _ONE_CHAIN_FEWER:
                return None
            lipid_class = lipid_classes()[_ONE_CHAIN_FEWER[lipid_class.name]]
    if lipid_class.sphingoid and not chains[0].oxygens:
        base = BASE_OXYGENS[says.get("base", "d")]
        if lipid_class.chains == 2 and len(chains) == 1 and chains[0].carbons <= _LONGEST_ACID:
            chains.insert(0, Chain(18, 0 if "dihydro" in says else 1, base))
        else:
            chains[0] = replace(chains[0], oxygens=base)
    elif lipid_class.sphingoid and len(chains) == 1 and not read.acid_oxygens:
        says = {} if chains[0].oxygens > BASE_OXYGENS[says.get("base", "d")] else says  # already counted
    unwritten = lipid_class.name == "FAHFA" and not any(chain.oxygens for chain in chains)
    if unwritten or ("hydroxy" in says and not read.acid_oxygens):
        chains[-1] = replace(chains[-1], oxygens=chains[-1].oxygens + 1)
    if "link" in says and not chains[0].link:
        chains[0] = replace(chains[0], link=says["link"])

    ethers = sum(bool(chain.link) for chain in chains)
    carbons, oxygens = sum(chain.carbons for chain in chains), sum(chain.oxygens for chain in chains)
    double_bonds = sum(chain.double_bonds + (chain.link == "P-") for chain in chains)
    if 2 * double_bonds > carbons or ethers > 2 or (ethers and lipid_class.sphingoid):
        return None
    if lipid_class.name == "ST" and not oxygens:
        return None
    link, name = ("", "O-", "dO-")[ethers], lipid_class.name
    summed = f"{name} {spell_chain(carbons, double_bonds, oxygens, link)}"
    placed = placed or (lipid_class.sphingoid and len(chains) == len(read.chains))
    # The base that a kit assumes was not measured, so such a name supports only the sum.
    spelled = f"{name} {('/' if placed else '_').join(map(str, chains))}"
    return Lipid(
        summed if len(chains) > len(read.chains) else spelled,
        summed,
        name,
        _subclass(summed),
        carbons,
        double_bonds,
        lipid_class.formula(carbons, double_bonds, oxygens, ethers),
    )


def _read_rare(text: str) -> Lipid | None:
    parsed = parse_with_goslin(text)
    if parsed is None:
        return None
    from pygoslin.domain.LipidLevel import LipidLevel

    try:
        formula = parse_formula(parsed.get_sum_formula())
        shorthand = parsed.lipid.get_lipid_string()
        summed = parsed.lipid.get_lipid_string(LipidLevel.SPECIES)
    except Exception:  # pygoslin raises plain exceptions
        return None
    sums = re.findall(r"(\d+):(\d+)", summed)
    if not sums:
        return None
    carbons, double_bonds = map(int, sums[-1])
    if 2 * double_bonds >= carbons:
        return None
    return Lipid(shorthand, summed, summed.split(" ")[0], _subclass(summed), carbons, double_bonds, formula)


def _subclass(sum_composition: str) -> str:
    return re.sub(r" ?\d+:\d+", "", sum_composition)
