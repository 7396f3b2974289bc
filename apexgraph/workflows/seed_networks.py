"""Loading the seed networks that `assign` starts from."""

import logging
from collections.abc import Sequence

from apexgraph.chemistry.formula import parse_formula
from apexgraph.chemistry.formula_table import ELEMENTS
from apexgraph.chemistry.reactions import Reaction, default_reactions
from apexgraph.data.hmdb4 import KnownFormula
from apexgraph.errors import InputError
from apexgraph.graph.client import Graph
from apexgraph.importers.library.formula_list import read_formula_list
from apexgraph.importers.library.hmdb import HmdbEntry, read_hmdb
from apexgraph.importers.library.reactions import read_reactions
from apexgraph.library.seed_networks import (
    BUILT_IN,
    FROM_HMDB,
    Compounds,
    SeedNetwork,
    stored_checksums,
    write_networks,
)
from apexgraph.models import FilePath, LoadReport

log = logging.getLogger(__name__)

_AMINO_ACID_NOTE = (
    "HMDB 5 does not mark the essential amino acids as endogenous, "
    "so hmdb-endogenous and hmdb-blood may lack them."
)


def load_hmdb(graph: Graph, path: FilePath, *, reactions: FilePath | None = None) -> LoadReport:
    """Store the compounds of an HMDB download, and make hmdb-blood, hmdb-endogenous and hmdb-all of them.

    Args:
        graph: The lab's graph.
        path: HMDB's metabolite XML or structures.sdf, plain or compressed.
        reactions: A file of reactions, in place of the default ones.
    """
    steps = resolve_reactions(reactions)
    report = LoadReport()
    entries = _entries_by_formula(path, report)
    subsets = {
        "hmdb-all": entries,
        "hmdb-endogenous": {key: [e for e in group if e.endogenous] for key, group in entries.items()},
        "hmdb-blood": {key: [e for e in group if e.endogenous and e.blood] for key, group in entries.items()},
    }
    networks = []
    report.loaded["compounds"] = sum(map(len, entries.values()))
    for name, subset in subsets.items():
        if members := [_member(formula, group) for formula, group in sorted(subset.items()) if group]:
            networks.append(SeedNetwork(name, members, steps))
            report.loaded[f"formulas in {name}"] = len(members)
        else:
            report.notes.append(
                f"The file marks no compound for {name}, so that network was not made or changed. "
                "The XML download has the marks."
            )
    if len(networks) > 1:
        report.notes.append(_AMINO_ACID_NOTE)
    compounds = {
        formula: [(entry.accession, entry.name) for entry in group] for formula, group in entries.items()
    }
    return _store(graph, networks, compounds, report)


def load_formulas(
    graph: Graph, path: FilePath, *, name: str, reactions: FilePath | None = None
) -> LoadReport:
    """Make a list of formulas a seed network. One of the same name is replaced.

    Args:
        graph: The lab's graph.
        path: A table with a `formula` column and perhaps a `name`, or one formula a line.
        name: The network's name.
        reactions: A file of reactions, in place of the default ones.
    """
    if not name.strip() or name in BUILT_IN + FROM_HMDB:
        raise InputError(
            f"A seed network of your own cannot be named {name!r}", hint="Choose another --name."
        )
    steps = resolve_reactions(reactions)
    formulas, report = read_formula_list(path)
    members = [
        KnownFormula(formula, False, max(len(names), 1), "", next(iter(names), ""))
        for formula, names in sorted(formulas.items())
    ]
    network = SeedNetwork(name, members, steps)
    if unusable := int((~network.table.counts.any(axis=1)).sum()):
        report.notes.append(
            f"{unusable:,} formulas are never assigned, as they have atoms other than {', '.join(ELEMENTS)}."
        )
    report.notes.append(f"Use them with --seed-network {name!r}.")
    return _store(graph, [network], {}, report)


def resolve_reactions(path: FilePath | None) -> tuple[Reaction, ...]:
    """The reactions of a file, or the default ones."""
    reactions = default_reactions() if path is None else read_reactions(path)
    for reaction in reactions:
        if not set(reaction.change) <= set(ELEMENTS):
            raise InputError(
                f"the reaction {reaction.change} cannot be used",
                path=path,
                hint=f"The elements are {', '.join(ELEMENTS)}.",
            )
    return reactions


def _entries_by_formula(path: FilePath, report: LoadReport) -> dict[str, list[HmdbEntry]]:
    entries: dict[str, list[HmdbEntry]] = {}
    seen = set()
    for number, entry in enumerate(read_hmdb(path), 1):
        if not entry.accession or entry.accession in seen:
            report.skip("no accession of its own", f"entry {number}")
            continue
        seen.add(entry.accession)
        try:
            entries.setdefault(str(parse_formula(entry.formula)), []).append(entry)
        except InputError:
            report.skip("no definite formula", entry.accession)
    if not entries:
        hint = "Give HMDB's metabolite XML, its zip, or structures.sdf. A list is for `load formulas`."
        raise InputError("the file holds no HMDB metabolite with a formula", path=path, hint=hint)
    return entries


def _member(formula: str, entries: Sequence[HmdbEntry]) -> KnownFormula:
    example = min(entries, key=lambda entry: (not entry.blood, entry.accession))
    return KnownFormula(formula, example.blood, len(entries), example.accession, example.name)


def _store(graph: Graph, networks: list[SeedNetwork], compounds: Compounds, report: LoadReport) -> LoadReport:
    stored = stored_checksums(graph)
    report.unchanged = all(stored.get(network.name) == network.checksum for network in networks)
    if not report.unchanged:
        log.info("Writing %s formulas and their reactions.", f"{len(networks[0].members):,}")
        write_networks(graph, networks, compounds, overwrite=True)
        if replaced := [network.name for network in networks if network.name in stored]:
            report.notes.append(
                f"This replaces the earlier {', '.join(replaced)}. "
                "Studies keep their results until `assign` runs again."
            )
    return report
