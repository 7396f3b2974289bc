"""Compound names: which are placeholders, and what libraries add to them."""

import re

from apexgraph.chemistry.lipid_names import lipid_formula as lipid_formula
from apexgraph.importers.seeds.labels import is_label

_BARE_LIPID_CLASS = re.compile(
    r"(?:L?P[ACEGIS]|[MDT]A?G|SM|(?:Hex|Glc)?Cer|CE|F?FA|CL|[MD]GDG|SQDG)(?: ?\(\W*\)| X+(?::X+)?|\?)?"
)
_PLACEHOLDER = re.compile(
    r"(?:unknown|unidentified|unannotated|unassigned|unnamed|not (?:identified|annotated|found)"
    r"|no (?:match|matches|hits?|id|name|results?|annotation)|RIKEN \S+ ID-|\[Similar to)(?![a-z]).*"
    r"|unk[\W\d_]*|tbd|x+|true|false|\W*n/a\W*|.*[( ](?:x+(?::x+)?|\?+:\?+)\)|[\W\d_]*",
    re.IGNORECASE,
)
_DECORATION = re.compile(
    r"^Spectral Match to |^(?:Massbank|MassbankEU|MoNA|ReSpect|HMDB):\S+ | from (?:NIST\d*|METLIN)$|"
    r" - [\d.]+ ?eV$| Collision ?Energy:\S+$|_peak_\d+$|; \[\d?M[^\]]*\]\d?[+-]$|"
    r"; (?:LC-|CE-)?(?:ESI|APCI|APPI|MALDI)-\w+;.*$",
    re.IGNORECASE,
)


def is_placeholder(name: str) -> bool:
    """Whether a name such as Unknown, PC(XX) or a bare lipid class names no compound.

    Args:
        name: A cell's text.
    """
    return bool(_PLACEHOLDER.fullmatch(name) or _BARE_LIPID_CLASS.fullmatch(name))


def compound_name(text: str, *, of_library: bool, has_compound: bool) -> str:
    """The name in a cell, or nothing if it is a placeholder or a feature's label.

    Args:
        text: The cell.
        of_library: Leave out what describes a library's spectrum, such as its collision energy.
        has_compound: Its row has a formula or a structure, so a code in the cell may be that compound's.
    """
    name = one_line(library_name(text) if of_library else text)
    return "" if is_placeholder(name) or is_label(name, surely=has_compound or of_library) else name


def class_name(text: str) -> str | None:
    """The compound class in a cell, or None.

    Args:
        text: The cell.
    """
    name = one_line(text).strip('" ')
    return None if _PLACEHOLDER.fullmatch(name) or name.lower() in ("other", "others") else name


def one_line(name: str) -> str:
    """Without line breaks, terminal colours and other control characters.

    Args:
        name: A user's text.
    """
    return " ".join(re.sub(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1b\x7f]", "", name).split())


def library_name(name: str) -> str:
    """A library entry's name without what describes the spectrum, such as its collision energy.

    Args:
        name: The entry's name.
    """
    return _DECORATION.sub("", name.strip('" ')).strip('" ')
