"""What a user can read of a stored study. The release wrote it down with this module, as in surface.py."""

import apexgraph

# Each is linked to those before it, so their files are imported in this order.
STUDIES = ("released-annotated", "released-curated", "released-propagated")
LAYERS = ("spectral", "mass", "homologous", "isotopologue", "adduct")

_LINKS = """
MATCH (study:Study {name: $study})-[:HAS_FEATURE]->(feature)-[link:SAME_AS]->(other)
WHERE link.run IN study.runs
RETURN feature.id AS feature_id, other.study AS other_study, other.id AS other_id,
       link.evidence AS evidence, link.cosine AS cosine
"""
_SPECTRA = """
MATCH (study:Study {name: $study})-[:HAS_FEATURE]->(feature)-[:HAS_SPECTRUM]->(spectrum)
WHERE spectrum.run IN study.runs
RETURN feature.id AS feature_id, spectrum.precursor_mz AS precursor_mz, size(spectrum.mz) AS peaks
"""


def tables(graph, study):
    return {
        "answers": apexgraph.annotation_table(graph, study=study),
        "propagation": apexgraph.read_annotations(graph, study, "propagation"),
        "assignment": apexgraph.read_annotations(graph, study, "assignment"),
        "verdicts": apexgraph.curations(graph, study=study),
        "links": apexgraph.query(graph, _LINKS, {"study": study}),
        "features": apexgraph.feature_table(graph, study=study),
        "spectra": apexgraph.query(graph, _SPECTRA, {"study": study}),
        **{layer: apexgraph.read_edges(graph, study, layer) for layer in LAYERS},
    }


def lines(table, columns):
    """These columns' rows as text, sorted."""
    return sorted(table[columns].to_csv(index=False, header=False, float_format="%.10g").splitlines())
