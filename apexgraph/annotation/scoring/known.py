"""The formulas that are known beforehand: of the seed network, the library, lipids and contaminants."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from apexgraph.chemistry.contaminants import contaminants
from apexgraph.chemistry.formula_table import FormulaTable, Mask
from apexgraph.chemistry.lipid_species import species
from apexgraph.errors import InputError
from apexgraph.library.builtin import known_formulas
from apexgraph.library.reaction_network import Network, signed_steps
from apexgraph.library.seed_networks import BUILT_IN, SeedNetwork, built_in_network
from apexgraph.models import Floats, Integers

# An ion is reported as a cation where that is so much better known than any neutral compound of the ion.
_CATION_LEAD = 3.0
# The only formulas without carbon. They are among the strongest ions of many samples.
_MINERAL_ACIDS = ("H3O4P", "HO3P", "H4O7P2", "H2O6P2", "H5O10P3", "H2O4S", "H2O3S", "H2O3S2", "HNO3")
WELL_KNOWN = 3.0  # in the library's fame


@dataclass(frozen=True)
class KnownFormulas:
    """Neutral formulas in order of mass. Each column ends in one more value, for row -1: an unknown one."""

    formulas: FormulaTable
    network: Network
    examples: list[str | None]
    compounds: Floats  # of the seed network; 0 outside it
    in_blood: Mask
    skeletons: Floats  # of the library; 0 outside it
    fame: Floats
    is_cation: Mask  # a permanent cation, held here less a proton
    is_contaminant: Mask
    lipid_ions: dict[str, Integers]  # by adduct: 2 for a lipid of even chains, 1 for one of odd, else 0

    @classmethod
    def of(
        cls, seeds: SeedNetwork, elements: Collection[str] | None = None, withheld: Sequence[str] = ()
    ) -> KnownFormulas:
        """`withheld` formulas are treated as unknown, to test the method."""
        members, hidden = _neutral(seeds.table), _neutral(FormulaTable.parse(withheld)).distinct()
        library, lipids, others = _library(), _lipids(), FormulaTable.parse(list(contaminants()))
        acids = FormulaTable.parse(_MINERAL_ACIDS)
        table = FormulaTable.join([members, library, lipids, others, acids]).distinct()
        usable = (table.is_molecule() | (acids.find(table.codes) >= 0)) & (hidden.find(table.codes) < 0)
        table = table[usable & table.made_of(elements) if elements else usable]
        table = table[np.argsort(table.masses)]

        def column(formulas: FormulaTable, values: Floats | Sequence[float]) -> Floats:
            """The highest value that each known formula has among `formulas`."""
            highest = np.zeros(len(table) + 1)
            np.maximum.at(highest, table.find(formulas.codes), np.asarray(values, dtype=float))
            highest[-1] = 0
            return highest

        compounds = column(members, [member.compounds for member in seeds.members])
        if not compounds.any():
            raise InputError(
                f"The seed network {seeds.name!r} has no formula of a neutral organic molecule of the chosen "
                "elements",
                hint="Choose another with --seed-network.",
            )
        examples: list[str | None] = [None] * (len(table) + 1)
        best_last = sorted(
            zip(table.find(members.codes).tolist(), seeds.members, strict=True),
            key=lambda pair: (pair[1].serum, pair[1].compounds),
        )
        for row, member in best_last:
            examples[row] = (member.name or None) if row >= 0 else None
        fame, charge, skeletons = (
            known_formulas()[name].to_numpy(float) for name in ("fame", "charge", "skeletons")
        )
        as_cation, as_neutral = (
            column(library, (fame + _CATION_LEAD) * (charge == which)) for which in (1, 0)
        )
        return cls(
            table,
            Network(table[compounds[:-1] > 0], signed_steps(seeds.reactions)),
            examples,
            compounds,
            column(members, [member.serum for member in seeds.members]) > 0,
            column(library, skeletons),
            column(library, fame),
            as_cation >= as_neutral + _CATION_LEAD,
            column(others, np.ones(len(others))) > 0,
            {name: column(lipids, kinds).astype(np.int64) for name, kinds in _lipid_ions().items()},
        )

    def rows(self, formulas: FormulaTable) -> Integers:
        return self.formulas.find(formulas.codes)

    @cached_property
    def near_network(self) -> FormulaTable:
        """The unknown formulas that lie one reaction from the seed network, in order of mass."""
        near = self.network.surroundings[0]
        order = np.argsort(near.masses)
        return near[order[self.rows(near)[order] < 0]]


def read_built_in_lists(seed_network: str) -> None:
    """Read now what a search would read later. It is kept."""
    _library(), _lipids(), _lipid_ions()
    if seed_network in BUILT_IN:
        _ = built_in_network(seed_network).table, built_in_network(seed_network).checksum


def _neutral(formulas: FormulaTable) -> FormulaTable:
    """Databases list choline and the like as cations. Less a proton, they are found as [M+H]+."""
    is_cation = (formulas.unsaturation % 1 != 0) & (formulas.count("N") > 0)
    return formulas.with_hydrogens(-is_cation.astype(np.int64))


@cache
def _library() -> FormulaTable:
    table = known_formulas()
    return FormulaTable.parse(table["formula"].tolist()).with_hydrogens(-table["charge"].to_numpy())


@cache
def _lipids() -> FormulaTable:
    return FormulaTable.parse([str(lipid.formula) for lipid in species()])


@cache
def _lipid_ions() -> dict[str, Floats]:
    kinds: dict[str, Floats] = {}
    for row, lipid in enumerate(species()):
        for name in lipid.positive_adducts + lipid.negative_adducts:
            if name not in kinds:
                kinds[name] = np.zeros(len(species()))
            kinds[name][row] = 2 - lipid.carbons % 2
    return kinds
