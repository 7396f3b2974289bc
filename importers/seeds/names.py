"""Compound names: which are placeholders, and which are lipid shorthand that spells a formula."""

import re

from apexgraph.chemistry.lipid_names import lipid_formula as lipid_formula

_LIPID_CLASS = r"L?P[ACEGIS]|[MDT]A?G|SM|(?:Hex|Glc)?Cer|CE|F?FA|CL|[MD]GDG|SQDG"
_PLACEHOLDER = re.compile(
    r"(?i:(?:unknown|unidentified|unannotated|unassigned|unnamed|not (?:identified|annotated|found)"
    r"|no (?:match|matches|hits?|id|name|results?|annotation)|RIKEN \S+ ID-)(?![a-z]).*"
    r"|unk[\W\d_]*|tbd|x+|true|false|.*[( ](?:x+(?::x+)?|\?+:\?+)\))"
    rf"|[\W\d_]*|(?:{_LIPID_CLASS})(?: ?\(\W*\)| X+(?::X+)?|\?)?"
)
_DECORATION = re.compile(
    r"^Spectral Match to |^(?:Massbank|MassbankEU|MoNA|ReSpect|HMDB):\S+ | from (?:NIST\d*|METLIN)$|"
    r" - [\d.]+ ?eV$| Collision ?Energy:\S+$|_peak_\d+$|; \[\d?M[^\]]*\]\d?[+-]$",
    re.IGNORECASE,
)


def is_placeholder(name: str) -> bool:
    """Whether a name such as Unknown, PC(XX) or a bare lipid class names no compound."""
    return bool(_PLACEHOLDER.fullmatch(name))


def one_line(name: str) -> str:
    """Without line breaks, terminal colours and other control characters."""
    return " ".join(re.sub(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1b\x7f]", "", name).split())


def library_name(name: str) -> str:
    """A library entry's name without what describes the spectrum, such as its collision energy."""
    return _DECORATION.sub("", name.strip('" ')).strip('" ')
