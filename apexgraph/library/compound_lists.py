"""Loaded lists of compounds. Each is kept packed in the graph, so every computer and every backup has it."""

import hashlib
import zlib
from collections.abc import Container, Sequence
from dataclasses import dataclass
from functools import cache

from apexgraph.chemistry.formula import parse_formula
from apexgraph.errors import InputError
from apexgraph.graph.client import Graph, Transaction
from apexgraph.library.compounds import Compound, compounds_in

_COMPOUNDS_A_CHUNK = 500
_CHUNKS_A_QUERY = 100


@dataclass(frozen=True)
class CompoundList:
    """A loaded list, without its compounds.

    Attributes:
        name: What `--compounds` calls it.
        size: How many skeletons it has.
        checksum: Of its contents.
        masses: The mass of each neutral formula, the lightest first.
        chunks: The chunk that holds each neutral formula.
    """

    name: str
    size: int
    checksum: str
    masses: dict[str, float]
    chunks: dict[str, int]


def write_list(graph: Graph, name: str, compounds: Sequence[Compound]) -> tuple[bool, bool]:
    """Store a list in one transaction, in place of any of that name.

    Args:
        graph: The lab's graph.
        name: The list's name.
        compounds: One for each skeleton and formula.

    Returns:
        Whether there was one of that name, and whether it was just the same.
    """
    mass_of = cache(lambda formula: parse_formula(formula).mass)
    chunks: list[list[str]] = []
    index: dict[str, str] = {}
    for mass, formula, line in sorted(
        (mass_of(c.neutral_formula), c.neutral_formula, c.line()) for c in compounds
    ):
        if formula not in index:
            if not chunks or len(chunks[-1]) >= _COMPOUNDS_A_CHUNK:
                chunks.append([])
            index[formula] = f"{formula}\t{mass:.6f}\t{len(chunks) - 1}"
        chunks[-1].append(line)
    texts = ["\n".join(chunk).encode() for chunk in chunks]
    checksum = hashlib.sha256(b"\n".join(texts)).hexdigest()[:16]
    before = [row["checksum"] for row in graph.read("compounds/lists", names=[]) if row["name"] == name]
    if before == [checksum]:
        return True, True
    packed = [zlib.compress(text) for text in texts]
    formulas = zlib.compress("\n".join(index.values()).encode())
    graph.write(
        "compounds/write_list",
        name=name,
        compounds=len(compounds),
        checksum=checksum,
        formulas=formulas,
        chunks=packed,
    )
    return bool(before), False


def find_lists(graph: Graph, names: str | Sequence[str]) -> list[CompoundList]:
    """The loaded lists of these names.

    Args:
        graph: The lab's graph.
        names: One name, or several. With none, the graph is not asked.

    Raises:
        InputError: The graph has no list of one of the names.
    """
    wanted = list(dict.fromkeys([names] if isinstance(names, str) else names))
    stored = {row["name"]: row for row in graph.read("compounds/lists", names=wanted)} if wanted else {}
    lists = []
    for name in wanted:
        if name not in stored:
            hint = f"It holds {', '.join(map(repr, stored))}. " if stored else ""
            hint += "Load one with `apexgraph load compounds FILE --name NAME`."
            raise InputError(f"The graph has no list of compounds named {str(name)!r}", hint=hint)
        row = stored[name]
        index = [line.split("\t") for line in zlib.decompress(row["formulas"]).decode().split("\n")]
        masses = {formula: float(mass) for formula, mass, _ in index}
        chunks = {formula: int(chunk) for formula, _, chunk in index}
        lists.append(CompoundList(name, row["compounds"], row["checksum"], masses, chunks))
    return lists


def listed_compounds(
    graph: Graph, found: CompoundList, neutral: set[str], stored: Container[str]
) -> list[Compound]:
    """A list's compounds of some formulas.

    Args:
        graph: The lab's graph.
        found: The list.
        neutral: The neutral formulas.
        stored: The same, with those of their cations.
    """
    numbers = sorted({found.chunks[formula] for formula in neutral if formula in found.chunks})

    def read(work: Transaction) -> list[Compound]:
        compounds: list[Compound] = []
        for start in range(0, len(numbers), _CHUNKS_A_QUERY):
            batch = numbers[start : start + _CHUNKS_A_QUERY]
            rows = work.run("compounds/read_chunks", name=found.name, checksum=found.checksum, numbers=batch)
            if len(rows) < len(batch):
                raise InputError(
                    f"The list {found.name!r} was replaced while it was read", hint="Run this again."
                )
            for row in rows:
                compounds += compounds_in(zlib.decompress(row["packed"]).decode(), stored)
        return compounds

    return [
        one._replace(list_name=found.name, list_size=found.size)
        for one in graph.transaction(read, write=False)
    ]
