"""The built-in library: the compounds of ChEBI and HMDB. apexgraph/data/README.md gives their terms."""

import gzip
from collections.abc import Container
from functools import cache
from importlib.resources import files

import pandas as pd

from apexgraph.library.compounds import Compound, compounds_in

COMPOUNDS_FILE, FORMULAS_FILE = "compounds.tsv.gz", "compound_formulas.tsv.gz"


@cache
def known_formulas() -> pd.DataFrame:
    """Every formula of the library, the lightest first. Callers share the table and must not change it.

    Returns:
        `formula`; its monoisotopic `mass`, with no electron taken off; the permanent `charge`, 0 or 1,
        where the formula is the cation's, as with choline; how many `skeletons` have it; and the `fame` of
        the best known of them, from 0 to about 13. A formula may be there once for each charge.
    """
    with files("apexgraph.data").joinpath(FORMULAS_FILE).open("rb") as file:
        return pd.read_csv(file, sep="\t", compression="gzip", keep_default_na=False)


def builtin_compounds(formulas: Container[str]) -> list[Compound]:
    """The library's compounds of some formulas.

    Args:
        formulas: A set of formulas in Hill order.
    """
    text = gzip.decompress(files("apexgraph.data").joinpath(COMPOUNDS_FILE).read_bytes()).decode()
    return list(compounds_in(text.replace("\u200b", ""), formulas))  # some names have zero-width spaces
