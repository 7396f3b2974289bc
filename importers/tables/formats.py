"""What each program's feature table looks like. A new format is one more entry in FORMATS.

Column names are listed with | between them, best first, and match whatever their case and punctuation.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from apexgraph.importers.text.table import Table

RtUnit: TypeAlias = Literal["s", "min"]

ID_COLUMNS = (
    "feature_id|row ID|id|peak_id|Alignment ID|cluster_id|cluster index|id_number|feature|feature name|"
    "feature number|Row.names|Row|row number|variable_id|variableMetadata|peak|peak number|cluster"
)
MZ_COLUMNS = "m/z|row m/z|mzmed|medMz|Average Mz|precursor m/z|mass_to_charge|exp_mass_to_charge|PEPMASS"
ADDUCT_COLUMNS = (
    "adduct|adducts|adduct type|adduct ion|adduct ion name|best ion|ion type|precursor type|ion|"
    "precursor adduct"
)
POLARITY_COLUMNS = (
    "polarity|ion mode|ionization mode|ionisation mode|ESI mode|mode|ion polarity|scan polarity"
)


@dataclass(frozen=True)
class ClaimColumns:
    """Where a table says what compound a row is."""

    name: str = ""
    formula: str = "formula|molecular formula|chemical formula|sum formula|mol formula|neutral formula"
    adduct: str = ""  # if it has none of its own, the row's adduct holds
    score: str = ""  # a spectral similarity, on a scale up to 1, 100 or 1000
    matched_peaks: str = ""
    reference_mz: str = ""
    software: bool = True
    library_hit: bool = False  # every row is a hit in a public library


BY_A_PERSON = ClaimColumns(
    name="Annotation/ID|annotation|compound name|metabolite name|name|compound|metabolite|identification|"
    "identity|metabolite identification|chemical name|lipid|lipid name|lipid species|putative name",
    software=False,
)


@dataclass(frozen=True)
class TableFormat:
    name: str
    marks: str = ""  # columns that together tell the format; a last * stands for any ending
    id: str = ID_COLUMNS
    mz: str = MZ_COLUMNS
    rt: str = ""
    adduct: str = ADDUCT_COLUMNS
    rt_unit: RtUnit | None = None  # what the format fixes
    usual_rt_unit: RtUnit | None = None  # what it mostly holds; the range can overrule this
    sample_patterns: tuple[str, ...] = ()  # of headings, with the sample's name as group 1; best first
    samples_after: str = ""  # the last of these columns ends the metadata
    neutral_marks: str = ""  # with any of these columns, the "m/z" column holds neutral masses
    claims: tuple[ClaimColumns, ...] = (BY_A_PERSON,)


def _mzmine_claims(group: str, name: str = "compound_name", *, software: bool = True) -> ClaimColumns:
    return ClaimColumns(
        name=f"{group}:{name}",
        formula=f"{group}:mol_formula",
        adduct=f"{group}:ion_adduct|{group}:adduct",
        score=f"{group}:similarity_score|{group}:cosine_score",
        matched_peaks=f"{group}:n_matching_signals",
        reference_mz=f"{group}:precursor_mz",
        software=software,
    )


_MS_DIAL_CLAIMS = ClaimColumns(
    name="Metabolite name|Title|Name",
    score="Weighted dot product|Dot product",
    reference_mz="Reference m/z",
)
NO_SAMPLES = (r"(?!)",)

FORMATS = (
    TableFormat(
        "mzTab-M",
        marks="SMF_ID|exp_mass_to_charge",
        id="opt_global_feature_id|SMF_ID",
        sample_patterns=(r"assay: (.+)",),
        claims=(ClaimColumns(name="chemical_name"),),
    ),
    TableFormat(
        "OpenMS", marks="mz_cf", mz="mz_cf", rt="rt_cf", rt_unit="s", sample_patterns=(r"map: (.+)",)
    ),
    TableFormat("OpenMS", marks="mz|rt_quality|mz_quality", rt_unit="s", sample_patterns=NO_SAMPLES),
    TableFormat(
        "MS-DIAL",
        marks="Alignment ID|Average Mz",
        id="Alignment ID",
        mz="Average Mz",
        samples_after="MS/MS spectrum|MS1 isotopic spectrum|Spectrum reference file name",
        claims=(_MS_DIAL_CLAIMS,),
    ),
    TableFormat(
        "MS-DIAL peak list",
        marks="Peak ID|Precursor m/z|Model masses",
        sample_patterns=NO_SAMPLES,
        claims=(_MS_DIAL_CLAIMS,),
    ),
    TableFormat(
        "MZmine full",
        marks="mz|datafile:*",
        adduct="ion_identities:ion_identities|ion_identities:ion_adduct|adduct",
        usual_rt_unit="min",
        sample_patterns=(r"datafile:(.+):area", r"datafile:(.+):height"),
        claims=(
            _mzmine_claims("manual_annotation", software=False),
            _mzmine_claims("spectral_db_matches"),
            _mzmine_claims("lipid_annotations", "lipid_annotations"),
            _mzmine_claims("compound_db_identity"),
            BY_A_PERSON,
        ),
    ),
    TableFormat(
        "MZmine",
        marks="row m/z",
        id=f"row ID|{ID_COLUMNS}",
        mz="row m/z",
        usual_rt_unit="min",
        claims=(BY_A_PERSON, ClaimColumns(name="row identity (main ID)|row identity|row identity (all IDs)")),
    ),
    TableFormat(
        "MetaboScape",
        marks="FEATURE_ID|PEPMASS|RT|ADDUCT",
        mz="PEPMASS",
        samples_after="ADDUCT|KEGG|CAS|MaxIntensity",
        neutral_marks="MaxIntensity|SIGMA_SCORE|NAME_METABOSCAPE",
        claims=(ClaimColumns(name="NAME_METABOSCAPE|NAME"),),
    ),
    TableFormat(
        "MetaboScape",
        marks="Bucket label",
        id="Bucket label",
        adduct=f"Ions|{ADDUCT_COLUMNS}",
        claims=(ClaimColumns(name="Name"),),
    ),
    *(
        TableFormat(
            "Progenesis QI",
            marks=f"Compound|m/z|{mark}",
            id="Compound",
            claims=(ClaimColumns(name="Accepted Description|Description|Accepted Compound ID"),),
        )
        for mark in ("Chromatographic peak width (min)", "Neutral mass (Da)|Charge", "Accepted Compound ID")
    ),
    *(
        TableFormat(
            "Compound Discoverer",
            marks=f"RT [min]|{mass}",
            id=f"Compounds ID|{ID_COLUMNS}",
            adduct="Reference Ion|adduct",
            sample_patterns=(
                r"Area: *(.+?)(?: \(F\d+\))?",
                r"Norm\. Area: *(.+?)(?: \(F\d+\))?",
                r"Area[._]+(.+?)(?:[._]+F\d+[._]?)?",  # as R rewrites them
            ),
            claims=(ClaimColumns(name="Name", score="mzCloud Best Match|mzVault Best Match"),),
        )
        for mass in ("Calc. MW", "Molecular Weight|Area*", "m/z|Area:*")
    ),
    TableFormat(
        "asari", marks="id_number|rtime", rt_unit="s", samples_after="snr|detection_counts", claims=()
    ),
    TableFormat(
        "El-MAVEN",
        marks="medMz|medRt",
        id="groupId",
        adduct="adductName",
        usual_rt_unit="min",
        samples_after="parent|ppmDiff",
        claims=(ClaimColumns(name="compound"),),
    ),
    TableFormat(
        "MetaboLights MAF",
        marks="mass_to_charge|metabolite_identification",
        adduct=f"{ADDUCT_COLUMNS}|modifications",
        samples_after="search_engine_score|smallmolecule_abundance_std_error_sub",
    ),
    *(
        TableFormat("XCMS", marks=marks, usual_rt_unit="s")
        for marks in ("mzmed|rtmed", "mz|rt|npeaks", "mz|rt|mzmin|rtmin", "mz|rt|pcgroup")
    ),
)
PLAIN = TableFormat("plain")


def recognise(table: Table, first: Sequence[TableFormat] = ()) -> TableFormat:
    """The first format whose marks the table has, trying those in `first` before the feature tables'."""
    marked = (f for f in (*first, *FORMATS) if all(_has_mark(table, mark) for mark in f.marks.split("|")))
    return next(marked, PLAIN)


def _has_mark(table: Table, mark: str) -> bool:
    if mark.endswith("*"):
        return any(heading.lower().startswith(mark[:-1].lower()) for heading in table.header)
    return table.find(mark) is not None


def find(table: Table, names: str) -> int | None:
    return table.find(*names.split("|"))
