"""Compound names: which are placeholders, and which are lipid shorthand that spells a formula."""

import re
from functools import cache, lru_cache
from typing import Any

from apexgraph.chemistry.formula import Formula, parse_formula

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
_SHORTHAND = re.compile(r"(?P<class>[A-Za-z][A-Za-z0-9-]{0,11})[ (]+(?:[OP]-|[dtm])?\d{1,2}:\d{1,2}.{0,60}")


def is_placeholder(name: str) -> bool:
    """Whether a name such as Unknown, PC(XX) or a bare lipid class names no compound."""
    return bool(_PLACEHOLDER.fullmatch(name))


def one_line(name: str) -> str:
    """Without line breaks, terminal colours and other control characters."""
    return " ".join(re.sub(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1b\x7f]", "", name).split())


def library_name(name: str) -> str:
    """A library entry's name without what describes the spectrum, such as its collision energy."""
    return _DECORATION.sub("", name.strip('" ')).strip('" ')


@lru_cache(maxsize=65536)
def lipid_formula(name: str) -> Formula | None:
    """The formula of shorthand such as PC(34:4) or Cer 18:1;O2/16:0, or None."""
    # MS-DIAL gives the species and then its chains; MetaboScape adds the position.
    species = re.sub(r"[-/](?:SN|sn)[12]$", "", re.split(r"\||; ", name)[0].strip())
    if not _SHORTHAND.fullmatch(species):
        return None
    try:
        return parse_formula(_lipid_parser().parse(species).get_sum_formula())
    except Exception:  # pygoslin raises plain exceptions for what it does not know
        return None


@cache
def _lipid_parser() -> Any:
    from pygoslin.parser.Parser import LipidParser  # it takes a second, so only when there are lipids

    return LipidParser()
