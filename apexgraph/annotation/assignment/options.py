"""The settings of an assignment, checked."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

from apexgraph.chemistry.adducts import Adduct, parse_adduct
from apexgraph.chemistry.formula_table import ELEMENTS
from apexgraph.errors import InputError
from apexgraph.models import Polarity

Method: TypeAlias = Literal["calibrated", "published", "database"]

MOST_PPM = 50.0
SURE_Q = 0.05
PUBLISHED_PPM = 2.0
PUBLISHED_ROUNDS, CALIBRATED_ROUNDS = 50, 3
PUBLISHED_WEIGHTS = (0.5, 0.3, 0.2)
_PUBLISHED_ELEMENTS = frozenset("CHNOPS")
_HALOGENS = frozenset({"F", "Cl", "Br", "I"})
_PUBLISHED_ADDUCTS = {"positive": ("[M+H]+", "[M+Na]+", "[M+K]+"), "negative": ("[M-H]-",)}


@dataclass(frozen=True)
class Options:
    """None stands for the method's default."""

    method: Method = "calibrated"
    ppm: float | None = None
    adducts: tuple[Adduct, ...] | None = None
    elements: frozenset[str] | None = None
    min_degree: int | None = None
    weights: tuple[float, ...] | None = None
    max_rounds: int | None = None

    def __post_init__(self) -> None:
        if self.method not in get_args(Method):
            raise InputError(
                f"There is no method {self.method!r}", hint=f"Use {', '.join(get_args(Method))}."
            )
        if self.ppm is not None and not 0 < self.ppm <= MOST_PPM:
            raise InputError(
                f"A tolerance of {self.ppm:g} ppm cannot be used: it must be above 0, and the limit is "
                f"{MOST_PPM:g} ppm, where every mass already has many candidates",
                hint="Give a narrower --ppm, or leave it out.",
            )
        for flag, count in (("--min-degree", self.min_degree), ("--max-rounds", self.max_rounds)):
            if count is not None and count < 1:
                raise InputError(f"{flag} must be 1 or more, not {count}")
        if self.weights is not None and (
            len(self.weights) != 3 or not all(0 <= weight < math.inf for weight in self.weights)
        ):
            raise InputError("--weights takes three numbers of 0 or more", hint="The default is 0.5 0.3 0.2.")
        if self.method != "published" and (self.weights or self.min_degree):
            raise InputError("--weights and --min-degree belong to --method published")

    @property
    def allowed_elements(self) -> frozenset[str]:
        """The calibrated method also tries known formulas of other elements, unless `elements` is given."""
        if self.elements:
            return self.elements
        return _PUBLISHED_ELEMENTS | _HALOGENS if self.method == "calibrated" else _PUBLISHED_ELEMENTS

    @property
    def most_rounds(self) -> int:
        return self.max_rounds or (CALIBRATED_ROUNDS if self.method == "calibrated" else PUBLISHED_ROUNDS)

    def adducts_of(self, polarity: Polarity) -> list[Adduct]:
        """The user's, or else the published ones."""
        adducts = self.adducts or map(parse_adduct, _PUBLISHED_ADDUCTS[polarity])
        return [adduct for adduct in adducts if adduct.polarity == polarity]


def parse_adducts(texts: str | Sequence[str] | None) -> tuple[Adduct, ...] | None:
    parts = re.split("[,;]", texts if isinstance(texts, str) else ",".join(texts or ()))
    return tuple(dict.fromkeys(parse_adduct(part) for part in parts if part.strip())) or None


def parse_elements(text: str | None) -> frozenset[str] | None:
    if text is None:
        return None
    elements = frozenset(re.findall(r"[A-Z][a-z]?|[^\s,]", text))
    if unknown := sorted(elements - set(ELEMENTS)):
        raise InputError(
            f"--elements cannot use {', '.join(map(repr, unknown))}",
            hint=f"Write them as in CHNOPSCl, from {', '.join(ELEMENTS)}.",
        )
    if not elements >= {"C", "H"}:
        raise InputError("--elements must have C and H", hint="Write them as in CHNOPSCl.")
    return elements
