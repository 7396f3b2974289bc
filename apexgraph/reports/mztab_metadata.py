"""The metadata section of an mzTab-M 2.0 file."""

import re
from collections.abc import Iterator, Mapping, Sequence
from urllib.parse import quote

from apexgraph.models import Polarity
from apexgraph.version import __version__

CONFIDENCE = "[,, apexgraph confidence, ]"
IDENTITY_CONFIDENCE = "[,, apexgraph identity confidence, ]"
# Each identified row needs an identifier. A formula or a name without a structure is in no database.
_DATABASES = (
    ("[,, no database, null]", "null", "null"),
    ("[,, de novo, ]", "dn", "https://hupo-psi.github.io/mzTab/"),
    ("[,, InChIKey, ]", "inchikey", "https://www.inchi-trust.org/"),
)
_ABUNDANCE = "[,, intensity as in the feature table, ]"
_SCANS = {"positive": "[MS, MS:1000130, positive scan, ]", "negative": "[MS, MS:1000129, negative scan, ]"}
_BREAKS_A_ROW = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029]")


def cell(value: object) -> str:
    """mzTab has no quoting, and a bar separates the items of a list."""
    if value is None or value != value:
        return "null"
    return _BREAKS_A_ROW.sub(" ", str(value)).replace("|", "¦").strip() or "null"


def metadata(
    study: str,
    assays: Sequence[str],
    variables: Mapping[str, Sequence[int]],
    polarities: Sequence[Polarity],
    *,
    has_rt: bool,
) -> Iterator[tuple[str, str]]:
    """The keys and values, in the order that the standard gives. `variables` holds assay positions."""
    yield "mzTab-version", "2.0.0-M"
    yield "mzTab-ID", cell(study)
    yield "title", cell(study)
    yield "software[1]", f"[MS, MS:1000799, custom unreleased software tool, apexgraph {__version__}]"
    yield (
        "quantification_method",
        "[MS, MS:1001834, LC-MS label-free quantitation analysis, ]"
        if has_rt
        else "[MS, MS:1002019, label-free raw feature quantitation, ]",
    )
    for number, name in enumerate(assays, 1):
        # The graph knows a run's name, and not its folder.
        yield f"ms_run[{number}]-location", f"file:///{quote(name, safe='')}"
        for index, polarity in enumerate(polarities, 1):
            yield f"ms_run[{number}]-scan_polarity[{index}]", _SCANS[polarity]
    for number, name in enumerate(assays, 1):
        yield f"assay[{number}]", cell(name)
        yield f"assay[{number}]-ms_run_ref", f"ms_run[{number}]"
    for number, (name, positions) in enumerate(variables.items(), 1):
        yield f"study_variable[{number}]", cell(name)
        yield f"study_variable[{number}]-assay_refs", "|".join(f"assay[{at + 1}]" for at in positions)
        yield f"study_variable[{number}]-description", cell(name)
    yield "cv[1]-label", "MS"
    yield "cv[1]-full_name", "PSI-MS controlled vocabulary"
    yield "cv[1]-version", "4.1.11"
    yield "cv[1]-uri", "https://purl.obolibrary.org/obo/ms.obo"
    for number, (name, prefix, uri) in enumerate(_DATABASES, 1):
        yield f"database[{number}]", name
        yield f"database[{number}]-prefix", prefix
        yield f"database[{number}]-version", "Unknown"
        yield f"database[{number}]-uri", uri
    yield "small_molecule-quantification_unit", _ABUNDANCE
    yield "small_molecule_feature-quantification_unit", _ABUNDANCE
    yield (
        "small_molecule-identification_reliability",
        "[MS, MS:1002896, compound identification confidence level, ]",
    )
    yield "id_confidence_measure[1]", CONFIDENCE
    yield "id_confidence_measure[2]", IDENTITY_CONFIDENCE
