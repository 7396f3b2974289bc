"""What the load report says about the seeds that were kept."""

from collections.abc import Mapping, Sequence
from typing import Literal, TypeAlias

from apexgraph.models import Seed

Remark: TypeAlias = Literal[
    "salt",
    "label",
    "neutralised",
    "formula of structure",
    "molecular ion",
    "unreadable structure",
    "other structure",
    "lipid name",
]

_SENTENCES: dict[Remark, str] = {
    "salt": "Salts and hydrates that were read as their parent compound",
    "label": "Formulas that were given the isotope label in their name",
    "neutralised": "Formulas of ions that were stored as the neutral compound",
    "formula of structure": "Formulas that do not fit the m/z, so that the structure's was taken",
    "molecular ion": "Ions written as M, M+ or a cation's M+H, whose adduct follows from the formula",
    "unreadable structure": "Seeds whose SMILES or InChI cannot be read, and which have no structure",
    "other structure": "Seeds whose structure has another formula, and was left out",
    "lipid name": "Hits with a lipid's name but no structure; --lipid-formulas gives them its formula",
}


def notes_on(seeds: Sequence[Seed], claims: int, remarks: Mapping[Remark, list[str]]) -> list[str]:
    """Sentences on how many seeds there are, and on each that was not stored just as it was written.

    Args:
        seeds: Those that were kept.
        claims: How many annotations the file had.
        remarks: Where in the file each remark applies.
    """
    formulas, structures = (
        sum(bool(getattr(seed, what)) for seed in seeds) for what in ("formula", "smiles")
    )
    computed = sum(seed.source != "person" for seed in seeds)
    whose = "all software's" if computed == len(seeds) else f"{computed:,} software's"
    whose = whose if computed else "all a person's"
    drawn = f", {structures:,} with a structure" if structures else ""
    detail = f" ({formulas:,} with a formula{drawn}; {whose})"
    return [
        f"Seeds: kept {len(seeds):,} of {claims:,} annotations{detail if seeds else ''}.",
        *(
            f"{_SENTENCES[remark]}: {len(places):,} ({', '.join(places[:2])}{', ...' * (len(places) > 2)})."
            for remark, places in remarks.items()
        ),
    ]
