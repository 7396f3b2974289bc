"""A compound of a library, and the line of text in which it is kept."""

import math
import re
from collections.abc import Container, Iterator
from typing import NamedTuple

from apexgraph.chemistry.formula import parse_formula

_STEREO = re.compile(r"^(?:(?:\([0-9a-z+\-±/,' ]+\)|dl|d|l|rac|cis|trans|all-trans)-)+")


class Compound(NamedTuple):
    """One skeleton, under its best-known entry, with the facts that tell how well known it is."""

    formula: str  # of the ion, where the charge is permanent
    charge: int
    accession: str
    name: str
    inchikey: str
    smiles: str
    compound_class: str = ""
    synonyms: str = ""  # the names of its other entries, joined by |
    entries: int = 1  # stereoisomers, salts and charge states
    curated: int = 0  # 1 if ChEBI gives it three stars
    chebi: int = 0  # its lowest ChEBI number, or 0
    hmdb: int = 0  # its lowest HMDB number, or 0
    biofluids: int = 0  # in how many of HMDB's six it was found
    mentions: int = 0  # how many other compounds are named after it
    citations: int = 0  # papers, where a loaded list counts them
    # These two are not kept in the line.
    list_name: str = ""  # the loaded list that has it
    list_size: int = 0

    @property
    def skeleton(self) -> str:
        return self.inchikey[:14]

    @property
    def neutral_formula(self) -> str:
        """A cation's [M]+ is sought as the [M+H]+ of this formula."""
        return less_a_proton(self.formula) if self.charge else self.formula

    @property
    def names(self) -> list[str]:
        return [name for name in (self.name, *self.synonyms.split("|")) if name]

    @property
    def fame(self) -> float:
        """How well known it is: near 0 for a bare entry, and about 10 for caffeine. It is not fitted."""
        early = (0 < self.chebi < 50_000) + (0 < self.hmdb < 16_000)
        counted = math.log(self.entries) + math.log1p(self.biofluids) + math.log1p(self.mentions) / 2
        return self.curated + bool(self.chebi and self.hmdb) + early + counted

    def line(self) -> str:
        return "\t".join(" ".join(str(value).split()) for value in self[: len(STORED)])


STORED = Compound._fields[:-2]


def compounds_in(text: str, formulas: Container[str]) -> Iterator[Compound]:
    """The compounds of some formulas.

    Args:
        text: Lines made by `Compound.line`.
        formulas: Those that are wanted.
    """
    for line in text.split("\n"):
        if line[: line.find("\t")] in formulas:
            cells = line.split("\t")
            yield Compound._make([cells[0], int(cells[1]), *cells[2:8], *map(int, cells[8:]), "", 0])


def plain_name(name: str) -> str:
    """A name without its case and leading stereo marks, so that `L-Proline` is `proline`.

    Args:
        name: A compound's name.
    """
    return _STEREO.sub("", " ".join(name.lower().split()))


def is_cation(formula: str) -> bool:
    """Whether an organic formula has one hydrogen too many for a neutral molecule, as choline's has.

    Args:
        formula: The formula.
    """
    atoms = parse_formula(formula)
    return "C" in atoms and "H" in atoms and bool(atoms.unsaturation % 1)


def less_a_proton(formula: str) -> str:
    """The formula with one hydrogen fewer.

    Args:
        formula: That of a cation.
    """
    return str(parse_formula(formula) - parse_formula("H"))
