"""The two papers' own tests, on their data or the nearest that is public."""

import pandas as pd

from apexgraph.annotation.assignment.options import SURE_Q
from apexgraph.workflows.load import load_edges, load_features
from apexgraph.workflows.propagate import propagate
from apexgraph.workflows.validate_formulas import validate_decoys
from apexgraph.workflows.validate_propagation import validate_sirius
from benchmarks.validation.context import Context, share, table


def measure(context: Context) -> dict[str, str]:
    graph, folder, study = context.graph, context.data / "apex" / "microbiota", "apex"
    load_features(graph, folder / "ids.csv", study=study)
    load_edges(graph, folder / "merged_networks.tsv", study=study)
    labels = pd.read_csv(folder / "ids.csv", index_col="Row", keep_default_na=False)
    isomers, rows = labels.index[labels["Annotation/ID"].str.startswith("LPE")], []
    for method in ("published", "checked"):
        found = propagate(graph, study=study, seed_name="GPNAE", method=method).set_index("feature_id")
        sirius = validate_sirius(graph, folder / "SiriusComplete.csv", study=study).iloc[-1]
        named = found.reindex(isomers)["name"].notna()
        rows.append([f"`{method}`", len(found), f"{sirius['agreed']} ({sirius['share']:.1%})", share(named)])
    answers = context.annotate("microbiota", folder / "ids.csv")
    decoys = []
    for network in ("hmdb4", "hmdb4-serum"):
        passed = validate_decoys(graph, context.data / "decoys/chembl.tsv", seed_network=network).passed
        shares = passed.set_index("set").loc[["known", "decoy"]]
        cells = [f"{row.passed_percent}% of {row.formulas:,}" for row in shares.itertuples()]
        decoys.append([f"`{network}`", shares["min_degree"].iloc[0], *cells])
    return {
        "apex": table("method | features | formulas that SIRIUS lists too | LPEs named as GPNAEs", rows),
        "microbiota_sure": share(answers["q_value"] <= SURE_Q),
        "decoys": table("network | least degree | serum formulas passed | drug formulas passed", decoys),
    }
