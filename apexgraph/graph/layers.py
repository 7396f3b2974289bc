"""Each network layer, declared once. Writing, reading, counting and exporting follow from this."""

from dataclasses import dataclass

from apexgraph.models import Layer


@dataclass(frozen=True)
class LayerSchema:
    """A layer's relationship type, and the type of each property, which is also a column of its table."""

    relationship: str
    properties: dict[str, type]
    directed: bool = True


LAYERS: dict[Layer, LayerSchema] = {
    "spectral": LayerSchema("SIMILAR_TO", {"cosine": float, "matched_peaks": int}, directed=False),
    "mass": LayerSchema("TRANSFORMS_TO", {"transformation": str}),
    "homologous": LayerSchema("NEXT_HOMOLOG", {"series": str, "mz_step": float, "rt_step_s": float}),
    "isotopologue": LayerSchema("ISOTOPOLOGUE_OF", {"isotope": str, "ratio": float}),
    "adduct": LayerSchema("ADDUCT_OF", {"adduct": str, "main_adduct": str, "kind": str}),
    "correlation": LayerSchema("CORRELATES_WITH", {"partial_correlation": float}, directed=False),
}
