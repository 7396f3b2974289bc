"""Files that labs have but that are no table or list of spectra, refused for what they are."""

import re

from apexgraph.errors import InputError
from apexgraph.importers.text.decoding import wide_encoding
from apexgraph.models import FilePath

_MWTAB = "Download the study's results table from the Metabolomics Workbench, and give that."
_RAW = "For LC-MS, pick its peaks first, as with MZmine. For direct infusion, use `load infusion`."
_XML = r"<(?:\?xml|!--)[\s\S]*?<"
# How the file starts, the cause, and the way out if it has one of its own.
_KINDS = (
    (r"\W{0,9}METABOLOMICS WORKBENCH|[\s\S]*\nMS_METABOLITE_DATA_START", "mwTab is not read", _MWTAB),
    (rf"(?:{_XML}|<)(?:indexedmzML|mzML|mzXML|mzData)\b", "these are a run's raw scans", _RAW),
    (rf"{_XML}(?:featureMap|consensusXML)\b", "OpenMS's XML is not read", "Convert it with TextExporter."),
    (rf"{_XML}CEF\b", "Agilent's CEF is not read", None),
    (rf"{_XML}Workbook\b", "this is Excel's XML format", "Save it as .xlsx or .csv."),
    (rf"(?i:(?:{_XML}|<)(?:!DOCTYPE html|html)\b)", "this is a web page", "Download the file itself again."),
    (r"<\?xml", "this is XML", None),
    (r'(?:\[\s*)?\{\s*"[^"\n]*"\s*:', "this is JSON", None),
    (r"%PDF-", "this is a PDF", None),
    (r"RD[XA][23]\n|X\n\0\0\0", "this is R's own format", "Write the table with write.csv."),
    (r"version \S+git-lfs", "this is Git LFS's pointer to a file", "Fetch the file with `git lfs pull`."),
)


def refuse_other_kinds(data: bytes, path: FilePath, hint: str) -> None:
    """Raise an error that names the kind of file, if it is one that is known and not read."""
    start = data[:20_000].decode(wide_encoding(data) or "utf-8", errors="replace").lstrip("\ufeff \t\r\n")
    for pattern, cause, own_hint in _KINDS:
        if re.match(pattern, start):
            raise InputError(cause, path=path, hint=own_hint or hint)
