"""The chains in a lipid's name, such as O-16:0/20:4(5Z,8Z,11Z,14Z), d18:1_24:0+O or 18:1;2O/16:0."""

import re
from dataclasses import dataclass

from apexgraph.chemistry.lipid_classes import spell_chain

BASE_OXYGENS = {"m": 1, "d": 2, "t": 3}
_CHAIN = re.compile(
    r"(?:(?P<link>[OoPp])-?|(?P<base>[mdt])|(?P<hydroxy>h)|[Nn]-|C|FA ?|a?i-?|a-)?"
    r"(?P<carbons>\d{1,3}):(?P<double_bonds>\d{1,2})(?P<ending>[ep](?![a-z]))?"
    r"(?:\((?:Δ?\d{1,2}[EZ]?,? ?)+\)|\(?(?:n-?|[wω]-?)\d{1,2}(?![\d:])(?:(?<=\(n-\d)\)|(?<=\(n\d)\))?)?"
    r"(?:[;+](?:O(?P<after>\d)?|(?P<before>\d)O)(?![H(\w])|[;+]O(?P<joined>\d)?(?=_)|[;+](?P<leading>\d)O(?=_)"
    r"|;(?P<bare>[1-4])(?![\w:])|(?P<oh>;?\(\d{0,2}-?OH(?:\[[RS]\])?\)|[;-][23]?OH(?!,)|h))?"
)


@dataclass(frozen=True)
class Chain:
    """One chain, or the sum of several. `link` is O- for an ether and P- for a vinyl ether."""

    carbons: int
    double_bonds: int
    oxygens: int = 0
    link: str = ""

    def __str__(self) -> str:
        return spell_chain(self.carbons, self.double_bonds, self.oxygens, self.link)


@dataclass(frozen=True)
class Chains:
    """`placed` says that slashes give each chain's position, and `acid_oxygens` counts those on no base."""

    chains: tuple[Chain, ...]
    placed: bool
    acid_oxygens: int


def read_chains(text: str) -> Chains | None:
    """The chains, or None if any part of the text is not understood."""
    chains: list[Chain] = []
    separators, acid_oxygens, offset = "", 0, 0
    while match := _CHAIN.match(text, offset):
        stated = match["after"] or match["before"] or match["joined"] or match["leading"] or match["bare"]
        oxygens = int(stated or bool(match["oh"] or match["hydroxy"] or re.search("[;+]O", match[0])))
        if match["oh"] and not chains and match["oh"][0] == ";" and "/" in text:
            return None  # the head group's own oxygen is left unwritten at this level
        acid_oxygens += oxygens if chains or match["base"] else 0
        link = (match["link"] or match["ending"] or "").upper().replace("E", "O")
        oxygens += BASE_OXYGENS.get(match["base"], 0)
        chains.append(Chain(int(match["carbons"]), int(match["double_bonds"]), oxygens, link and f"{link}-"))
        if match.end() == len(text):
            return Chains(tuple(chains), set(separators) == {"/"}, acid_oxygens)
        separator = re.compile(r" ?([/_,-]) ?").match(text, match.end())
        if separator is None:
            return None
        separators, offset = separators + separator[1], separator.end()
    return None
