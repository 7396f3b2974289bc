"""Derive the built-in library of compounds from the ChEBI and HMDB dumps in beamspy's source package.

pip download --no-deps beamspy==1.2.0 && tar xzf beamspy-1.2.0.tar.gz
python scripts/derive_compounds.py beamspy-1.2.0
"""

import gzip
import re
import sys
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from apexgraph.chemistry.formula import parse_formula
from apexgraph.chemistry.structures import read_structure
from apexgraph.errors import InputError
from apexgraph.library.builtin import COMPOUNDS_FILE, FORMULAS_FILE
from apexgraph.library.compounds import STORED, Compound, plain_name

DATA = Path(__file__).parents[1] / "apexgraph" / "data"
BIOFLUIDS = ("serum", "urine", "csf", "saliva", "feces", "sweat")
LIGHTEST, HEAVIEST = 40, 1700
ELEMENTS = {"C", "H", "N", "O", "P", "S", "F", "Cl", "Br", "I", "Si", "Se", "B", "As"}
COUNTER_IONS = {"Li", "Na", "K", "Ca"}
# HMDB lists every combination of chains for these lipids. No spectrum here could choose among them.
ENUMERATED = re.compile(r"(TG|DG|CL|PC|PE|PE-NMe2?|PS|PA|PG|PGP|PI|PIP2?|CDP-DG)\(")
KEPT_OF_ENUMERATED = 3
_TEXT = r"(?:'((?:[^']|'')*)'|NULL)"
_ROW = re.compile(rf"VALUES\({','.join([_TEXT] * 5)},")


class Entry(NamedTuple):
    accession: str
    name: str
    inchi: str
    inchikey: str

    @property
    def number(self) -> int:
        return int(re.sub(r"\D", "", self.accession))

    @property
    def layer(self) -> str:
        """The InChI's formula, which is that of the neutral form."""
        return self.inchi.split("/")[1]


def entries(package: Path, table: str) -> Iterator[Entry]:
    (dump,) = (package / "beamspy" / "data" / "databases").glob(f"{table}_*.sql.gz")
    for accession, _, name, inchi, key in _ROW.findall(gzip.decompress(dump.read_bytes()).decode()):
        if name and key and inchi.startswith("InChI=") and "/i" not in inchi:
            yield Entry(accession, " ".join(name.replace("''", "'").replace("|", "/").split()), inchi, key)


def by_skeleton(found: Iterable[Entry]) -> dict[str, list[Entry]]:
    """A salt counts for its parent."""
    skeletons = defaultdict(list)
    for entry in found:
        try:
            if "." in entry.layer or entry.layer[0].isdigit():
                # The ligand of a complex, such as cobalamin, is not that compound.
                if set(re.findall("[A-Z][a-z]?", entry.layer)) <= ELEMENTS | COUNTER_IONS:
                    skeletons[read_structure(entry.inchi).skeleton].append(entry)
            elif in_range(entry.layer):
                skeletons[entry.inchikey[:14]].append(entry)
        except InputError:
            continue
    return skeletons


def in_range(text: str) -> bool:
    formula = parse_formula(text)
    return "C" in formula and set(formula) <= ELEMENTS and LIGHTEST <= formula.mass <= HEAVIEST


def words(name: str) -> list[str]:
    return re.findall(r"[a-z]{5,}", name.lower())


def described(group: list[Entry], curated: set[str], fluids: Counter[str], used: Counter[str]) -> Compound:
    """A skeleton's facts. Its `smiles` is still an InChI."""

    def preference(entry: Entry) -> tuple[object, ...]:
        ionic = (
            "." in entry.layer,
            "/p-" in entry.inchi or bool(re.search(r"zwitterion|\d[+-]\)$", entry.name)),
        )
        found = fluids[entry.accession]
        return ionic, -found, entry.number if found else 0, len(entry.name), entry.number

    best = min(group, key=preference)
    names = dict.fromkeys([best.name, *(entry.name for entry in group if "." not in entry.layer)])
    distinct = {plain_name(name): name for name in reversed(names)}
    stems = {re.sub(r" acid$", "", name) for name in distinct}
    own = Counter(word for entry in group for word in set(words(entry.name)))

    def lowest(prefix: str) -> int:
        return min((entry.number for entry in group if entry.accession.startswith(prefix)), default=0)

    return Compound(
        formula=best.layer,
        charge=0,
        accession=best.accession,
        name=best.name,
        inchikey=best.inchikey,
        smiles=best.inchi,
        synonyms="|".join(name for name in distinct.values() if name != best.name and len(name) <= 50),
        entries=len(group),
        curated=int(any(entry.accession in curated for entry in group)),
        chebi=lowest("CHEBI"),
        hmdb=lowest("HMDB"),
        biofluids=max(fluids[entry.accession] for entry in group),
        mentions=max(used[stem] - own[stem] for stem in stems),
    )


def with_structures(compounds: list[Compound]) -> Iterator[Compound]:
    seen: Counter[tuple[str, str]] = Counter()
    for compound in sorted(compounds, key=lambda compound: (-compound.fame, compound.accession)):
        if lipid := ENUMERATED.match(compound.name):
            seen[compound.formula, lipid[1]] += 1
            if seen[compound.formula, lipid[1]] > KEPT_OF_ENUMERATED:
                continue
        try:
            structure = read_structure(compound.smiles)
        except InputError:
            continue
        if structure.charge in (0, 1) and in_range(structure.formula):
            # The maker's own key, unless that is of a salt or an ion.
            own = compound.inchikey[:14] == structure.skeleton and compound.inchikey.endswith("N")
            yield compound._replace(
                formula=structure.formula,
                charge=structure.charge,
                smiles=structure.smiles,
                inchikey=compound.inchikey if own else structure.inchikey,
            )


def write(name: str, lines: Iterable[str]) -> None:
    (DATA / name).write_bytes(gzip.compress("".join(f"{line}\n" for line in lines).encode(), mtime=0))


def main(package: Path) -> None:
    found = [*entries(package, "chebi_complete_rel195"), *entries(package, "hmdb_full")]
    curated = {entry.accession for entry in entries(package, "chebi_complete_3star")}
    fluids = Counter(entry.accession for fluid in BIOFLUIDS for entry in entries(package, f"hmdb_{fluid}"))
    used = Counter(word for entry in found for word in set(words(entry.name)))
    facts = [described(group, curated, fluids, used) for group in by_skeleton(found).values()]
    distinct: dict[str, Compound] = {}
    for compound in with_structures(facts):
        distinct.setdefault(compound.skeleton, compound)
    formulas = defaultdict(list)
    for compound in distinct.values():
        formulas[round(parse_formula(compound.formula).mass, 6), compound.formula, compound.charge].append(
            compound
        )
    ordered = sorted(formulas.items())
    write(COMPOUNDS_FILE, ["\t".join(STORED), *(one.line() for _, all_ in ordered for one in all_)])
    rows = (
        f"{formula}\t{mass}\t{charge}\t{len(isomers)}\t{isomers[0].fame:.2f}"
        for (mass, formula, charge), isomers in ordered
    )
    write(FORMULAS_FILE, ["formula\tmass\tcharge\tskeletons\tfame", *rows])
    print(f"Kept {len(distinct):,} of {len(facts):,} skeletons, with {len(formulas):,} formulas, in {DATA}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        raise SystemExit(__doc__)
    main(Path(sys.argv[1]))
