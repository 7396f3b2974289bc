"""Seed networks in the graph. Each is written in one transaction, so it is there whole or not at all."""

from __future__ import annotations

import hashlib
import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np

from apexgraph.chemistry.formula import parse_change, parse_formula
from apexgraph.chemistry.formula_table import FormulaTable
from apexgraph.chemistry.reactions import Reaction, default_reactions
from apexgraph.data.hmdb4 import KnownFormula, hmdb4_formulas
from apexgraph.errors import InputError
from apexgraph.graph.client import Graph, Transaction
from apexgraph.graph.locks import locked
from apexgraph.library.reaction_network import links

log = logging.getLogger(__name__)

BUILT_IN = ("hmdb4", "hmdb4-serum")
FROM_HMDB = ("hmdb-blood", "hmdb-endogenous", "hmdb-all")

_LOCK = "the seed networks"
_FORMULAS_A_QUERY = 2_000

Compounds = Mapping[str, Sequence[tuple[str, str]]]  # accessions and names, by formula


@dataclass(frozen=True)
class SeedNetwork:
    name: str
    members: Sequence[KnownFormula]  # in order of formula
    reactions: Sequence[Reaction]

    @cached_property
    def table(self) -> FormulaTable:
        return FormulaTable.parse([member.formula for member in self.members])

    @property
    def reaction_set(self) -> str:
        changes = sorted(str(reaction.change) for reaction in self.reactions)
        is_default = changes == sorted(str(reaction.change) for reaction in default_reactions())
        return "default" if is_default else _digest(changes)[:12]

    @cached_property
    def checksum(self) -> str:
        return _digest([self.reaction_set, *map(tuple, self.members)])


@cache
def built_in_network(name: str) -> SeedNetwork:
    members = sorted(known for known in hmdb4_formulas() if known.serum or name == "hmdb4")
    return SeedNetwork(name, members, default_reactions())


def read_network(graph: Graph, name: str) -> SeedNetwork:
    """A built-in network is loaded on first use."""
    if name in BUILT_IN and stored_checksums(graph).get(name) == built_in_network(name).checksum:
        return built_in_network(name)  # which spares reading it back
    if name not in BUILT_IN and (network := _stored(graph, name)):
        return network
    with locked(graph, _LOCK):
        if network := _stored(graph, name):
            return network
        if name not in BUILT_IN:
            raise _unknown(graph, name)
        log.info("Loading the built-in seed network %s into the graph. This is done once.", name)
        network = built_in_network(name)
        compounds = {member.formula: [(member.accession, member.name)] for member in network.members}
        write_networks(graph, [network], compounds, overwrite=False)
        return network


def write_networks(
    graph: Graph, networks: Sequence[SeedNetwork], compounds: Compounds, *, overwrite: bool
) -> None:
    """Replace the networks of these names."""
    prepared = [_parameters(network) for network in networks]
    entries = sorted(compounds.items())

    def write(transaction: Transaction) -> None:
        for network, parameters in zip(networks, prepared, strict=True):
            transaction.run("seed_networks/remove", name=network.name)
            transaction.run("seed_networks/write", **parameters)
        for start in range(0, len(entries), _FORMULAS_A_QUERY):
            batch = entries[start : start + _FORMULAS_A_QUERY]
            transaction.run("seed_networks/write_compounds", formulas=batch, overwrite=overwrite)

    with locked(graph, _LOCK):
        graph.transaction(write)


def stored_checksums(graph: Graph) -> dict[str, str]:
    return {row["name"]: row["checksum"] for row in graph.read("seed_networks/list")}


def _stored(graph: Graph, name: str) -> SeedNetwork | None:
    rows = graph.read("seed_networks/read", name=name)
    # A read that overlaps a new version's commit may see a part of the old one.
    if not rows or len(rows[0]["members"]) != rows[0]["network"]["formulas"]:
        return None
    stored = rows[0]["network"]
    members = sorted(
        KnownFormula(formula, blood, compounds, accession or "", example or "")
        for formula, compounds, blood, accession, example in rows[0]["members"]
    )
    reactions = map(Reaction, stored["reaction_names"], map(parse_change, stored["reactions"]))
    return SeedNetwork(name, members, list(reactions))


def _parameters(network: SeedNetwork) -> dict[str, Any]:
    table = network.table
    usable = np.flatnonzero(table.counts.any(axis=1))
    gains = FormulaTable.of(reaction.change for reaction in network.reactions)
    light, heavy, reaction = links(table[usable], table[usable], gains)
    starts = np.flatnonzero(np.diff(light, prepend=-1))
    masses = [
        mass or parse_formula(member.formula).mass
        for mass, member in zip(table.masses.tolist(), network.members, strict=True)
    ]
    return {
        "network": {
            "name": network.name,
            "formulas": len(table),
            "checksum": network.checksum,
            "reaction_set": network.reaction_set,
            "reactions": [str(reaction.change) for reaction in network.reactions],
            "reaction_names": [reaction.name for reaction in network.reactions],
        },
        "members": [
            [
                member.formula,
                member.compounds,
                member.serum,
                member.accession or None,
                member.name or None,
                mass,
            ]
            for member, mass in zip(network.members, masses, strict=True)
        ],
        "links": [
            [int(usable[light[start]]), usable[heavy[start:end]].tolist(), reaction[start:end].tolist()]
            for start, end in zip(starts, [*starts[1:], len(light)], strict=False)
        ],
    }


def _unknown(graph: Graph, name: str) -> InputError:
    names = ", ".join(sorted({*BUILT_IN, *stored_checksums(graph)}))
    how = (
        "`apexgraph load hmdb` with HMDB's XML download" if name in FROM_HMDB else "`apexgraph load formulas`"
    )
    return InputError(f"There is no seed network {name!r}", hint=f"Choose from {names}, or make it by {how}.")


def _digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()
