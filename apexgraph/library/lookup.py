"""The compounds of some formulas, from the built-in library and any loaded lists together."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from apexgraph.chemistry.formula import parse_formula
from apexgraph.graph.client import Graph
from apexgraph.library.builtin import builtin_compounds
from apexgraph.library.compound_lists import CompoundList, listed_compounds
from apexgraph.library.compounds import Compound

Isomers = dict[str, list[Compound]]  # by neutral formula


def find_isomers(
    formulas: Iterable[str], graph: Graph | None = None, lists: Sequence[CompoundList] = ()
) -> Isomers:
    """Each skeleton once, for those of the formulas that have any.

    Args:
        formulas: Neutral formulas. Each also finds the cations that have a proton more.
        graph: The graph that holds `lists`.
        lists: Loaded lists. Where several have a skeleton, the shortest one names it.
    """
    neutral = set(formulas)
    stored = neutral | {str(parse_formula(f"{formula}H")) for formula in neutral}
    found: dict[str, dict[str, Compound]] = defaultdict(dict)
    compounds = builtin_compounds(stored) if neutral else []
    if graph is not None:
        for one in sorted(lists, key=lambda one: -one.size):
            compounds += listed_compounds(graph, one, neutral, stored)
    for compound in compounds:
        if compound.neutral_formula in neutral:
            isomers = found[compound.neutral_formula]
            known = isomers.get(compound.skeleton)
            isomers[compound.skeleton] = _merged(known, compound) if known else compound
    return {formula: list(isomers.values()) for formula, isomers in found.items()}


def _merged(known: Compound, listed: Compound) -> Compound:
    """The list's entry, with the fame that the skeleton has elsewhere."""
    named = listed if listed.name or not known.name else known
    return known._replace(
        accession=listed.accession,
        name=named.name,
        formula=named.formula,
        charge=named.charge,
        inchikey=named.inchikey,
        smiles=named.smiles,
        compound_class=listed.compound_class or known.compound_class,
        synonyms="|".join(known.names + listed.names),
        citations=max(known.citations, listed.citations),
        list_name=listed.list_name,
        list_size=listed.list_size,
    )
