"""A model is named terms and their weights, kept as JSON in data/models/."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from apexgraph.models import Floats


@dataclass(frozen=True)
class Model:
    """A linear score, in log odds. `tables` holds whatever else was fitted with it."""

    name: str
    weights: dict[str, float]
    tables: dict[str, Any] = field(default_factory=dict)

    @property
    def checksum(self) -> str:
        text = json.dumps([self.weights, self.tables], sort_keys=True)
        return hashlib.sha256(text.encode()).hexdigest()[:12]

    def record(self) -> dict[str, str]:
        """What a run notes of the model that it used."""
        return {"name": self.name, "checksum": self.checksum}

    def score(self, terms: Mapping[str, ArrayLike]) -> Floats:
        """The weighted sum of unweighted terms. Every term that has a weight must be there."""
        weighted = (weight * np.asarray(terms[term], dtype=float) for term, weight in self.weights.items())
        return np.asarray(sum(weighted), dtype=float)


@cache
def load_model(name: str) -> Model:
    stored = json.loads((files("apexgraph.data") / "models" / f"{name}.json").read_text(encoding="utf-8"))
    return Model(name, stored["weights"], stored.get("tables", {}))
