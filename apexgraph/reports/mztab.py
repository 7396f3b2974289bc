"""mzTab-M 2.0: a study's features, intensities and annotations in the field's exchange format."""

import math
import re
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import Any, TextIO

import numpy as np
import pandas as pd

from apexgraph.chemistry.adducts import parse_adduct
from apexgraph.chemistry.formula import parse_formula
from apexgraph.models import FeatureTable, FilePath, Floats
from apexgraph.reports.compounds import Compound, isotopes, list_compounds
from apexgraph.reports.files import replacing
from apexgraph.reports.mztab_metadata import CONFIDENCE, IDENTITY_CONFIDENCE, cell, metadata
from apexgraph.reports.results import Results

Answer = Mapping[str, Any]  # a row of the annotations table, less its empty cells
Row = dict[str, str]

_OWN_COLUMNS = (
    *("error_ppm", "q_value", "layers", "seed_id", "hops", "flags", "alternatives", "confidence", "name"),
    *("name_confidence", "identity", "identity_confidence", "inchikey", "class", "level", "compound_id"),
    "source",
)
_ADDUCT = re.compile(r"\[\d*M([+-]\w+)*\]\d*[+-]")
_UNKNOWN = 4  # the last level of the Metabolomics Standards Initiative, which has no level for a formula


def write_mztab(path: FilePath, results: Results) -> None:
    """Write a molecule for each compound, and evidence for each monoisotopic ion that has a formula."""
    study, features, heavy = results.study.name, results.features, isotopes(results)
    answers = [
        {str(column): value for column, value in row.items() if pd.notna(value) and value != ""}
        for row in results.annotations.to_dict("records")
    ]
    assays, abundances = _assays(study, features)
    variables: dict[str, list[int]] = defaultdict(list)
    for position, group in enumerate([sample["group"] for sample in results.samples] or [None]):
        variables[group or "undefined"].append(position)
    evidence = {
        at: answer
        for at, answer in enumerate(answers)
        if {"formula", "adduct"} <= answer.keys() and at not in heavy
    }
    has_rt = bool(np.isfinite(features.rt_s).any())
    molecules = _molecules(features, abundances, variables, answers, list_compounds(results))
    with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="\n") as stream:
        for key, value in metadata(study, assays, variables, sorted(set(features.polarity)), has_rt=has_rt):
            stream.write(f"MTD\t{key}\t{value}\n")
        _write_section(stream, "SMH", "SML", molecules)
        _write_section(stream, "SFH", "SMF", _features(features, abundances, answers, evidence, heavy))
        _write_section(stream, "SEH", "SME", _evidence(features, abundances, evidence))


def _assays(study: str, features: FeatureTable) -> tuple[list[str], Floats]:
    """The standard asks for an assay even where the table has no samples."""
    if features.samples and features.intensities is not None:
        return features.samples, features.intensities
    typical = np.full(len(features), np.nan) if features.intensity is None else features.intensity
    return [study], typical[:, None]


def _write_section(stream: TextIO, header: str, prefix: str, rows: Iterator[Row]) -> None:
    first = next(rows, None)
    if first is not None:
        stream.write("\n" + "\t".join([header, *first]) + "\n")
        stream.writelines("\t".join([prefix, *row.values()]) + "\n" for row in chain([first], rows))


def _molecules(
    features: FeatureTable,
    abundances: Floats,
    variables: Mapping[str, list[int]],
    answers: Sequence[Answer],
    compounds: Sequence[Compound],
) -> Iterator[Row]:
    statistics = np.ma.column_stack([_mean_and_variation(abundances[:, at]) for at in variables.values()])
    statistic_columns = [
        f"abundance_{kind}study_variable[{number}]"
        for number in range(1, len(variables) + 1)
        for kind in ("", "variation_")
    ]
    for number, compound in enumerate(compounds, 1):
        main, answer = compound.ions[0], answers[compound.best]
        formula = answer.get("formula")
        adducts = (_adduct(answers[ion]) for ion in compound.ions if "adduct" in answers[ion])
        # Beside an identity, the formula's confidence would promise too much.
        column, measure = (
            ("identity_confidence", IDENTITY_CONFIDENCE)
            if "identity" in answer
            else ("confidence", CONFIDENCE)
        )
        yield {
            "SML_ID": str(number),
            "SMF_ID_REFS": "|".join(str(ion + 1) for ion in sorted(compound.ions)),
            **_identity(answer),
            "theoretical_neutral_mass": f"{parse_formula(formula).mass:.6f}" if formula else "null",
            "adduct_ions": "|".join(dict.fromkeys(adducts)) or "null",
            "reliability": str(int(min(answer.get("level", _UNKNOWN), _UNKNOWN))),
            "best_id_confidence_measure": measure if column in answer else "null",
            "best_id_confidence_value": cell(answer.get(column)),
            **_abundance_cells(abundances[main]),
            **dict(zip(statistic_columns, _numbers(statistics[main].tolist()), strict=True)),
            "opt_global_feature_id": cell(features.ids[main]),
            **{f"opt_global_{column}": cell(answer.get(column)) for column in _OWN_COLUMNS},
        }


def _features(
    features: FeatureTable,
    abundances: Floats,
    answers: Sequence[Answer],
    evidence: Iterable[int],
    heavy: Container[int],
) -> Iterator[Row]:
    evidence_ids = {position: number for number, position in enumerate(evidence, 1)}
    for position, answer in enumerate(answers):
        stated = 0 if features.charges is None else features.charges[position]
        yield {
            "SMF_ID": str(position + 1),
            "SME_ID_REFS": cell(evidence_ids.get(position)),
            "SME_ID_REF_ambiguity_code": "null",
            "adduct_ion": _adduct(answer),
            "isotopomer": "[MS, MS:1002957, isotopomer MS peak, ]" if position in heavy else "null",
            "exp_mass_to_charge": cell(features.mz[position]),
            "charge": str(abs(parse_adduct(answer["adduct"]).charge) if "adduct" in answer else stated or 1),
            "retention_time_in_seconds": cell(features.rt_s[position].round(6)),
            "retention_time_in_seconds_start": "null",
            "retention_time_in_seconds_end": "null",
            **_abundance_cells(abundances[position]),
            "opt_global_feature_id": cell(features.ids[position]),
        }


def _evidence(features: FeatureTable, abundances: Floats, evidence: Mapping[int, Answer]) -> Iterator[Row]:
    for number, (position, answer) in enumerate(evidence.items(), 1):
        adduct = parse_adduct(answer["adduct"])
        is_seed = "seed" in answer.get("flags", "").split(";")
        method = "known compound (seed)" if is_seed else "apexgraph network annotation"
        has_spectrum = features.has_spectrum is not None and features.has_spectrum[position]
        used_spectrum = has_spectrum or "spectral" in answer.get("layers", "")
        # An aligned feature has no scan of its own, so name the feature, in the run that shows it best.
        run = np.nan_to_num(abundances[position]).argmax() + 1
        yield {
            "SME_ID": str(number),
            "evidence_input_id": cell(features.ids[position]),
            **_identity(answer),
            "derivatized_form": "null",
            "adduct_ion": _adduct(answer),
            "exp_mass_to_charge": cell(features.mz[position]),
            "charge": str(abs(adduct.charge)),
            "theoretical_mass_to_charge": f"{adduct.mz(parse_formula(answer['formula']).mass):.6f}",
            "spectra_ref": f"ms_run[{run}]:feature={position + 1}",
            "identification_method": f"[,, {method}, ]",
            "ms_level": f"[MS, MS:1000511, ms level, {2 if used_spectrum else 1}]",
            "id_confidence_measure[1]": cell(answer.get("confidence")),
            "id_confidence_measure[2]": cell(answer.get("identity_confidence")),
            "rank": "1",
        }


def _identity(answer: Answer) -> Row:
    name = answer.get("identity") or answer.get("name")
    known = answer.get("identity") or answer.get("formula") or name
    identifier = f"inchikey:{answer['inchikey']}" if "inchikey" in answer else known and f"dn:{known}"
    return {
        "database_identifier": cell(identifier),
        "chemical_formula": cell(answer.get("formula")),
        "smiles": cell(answer.get("smiles")),
        "inchi": "null",
        "chemical_name": cell(name),
        "uri": "null",
    }


def _adduct(answer: Answer) -> str:
    """The standard allows no brackets inside an adduct, so [M+(CH3)3N+H]+ is written by its sum."""
    if "adduct" not in answer or _ADDUCT.fullmatch(answer["adduct"]):
        return cell(answer.get("adduct"))
    adduct = parse_adduct(answer["adduct"])
    change = re.sub(r"[][]", "", str(adduct.change))
    change = f"+{change}" if change[:1].isalnum() else change
    return f"{adduct.name.partition('M')[0]}M{change}]{adduct.name.rpartition(']')[2]}"


def _mean_and_variation(abundances: Floats) -> "np.ma.MaskedArray[Any, Any]":
    present = np.ma.masked_invalid(abundances)
    mean = present.mean(axis=1)
    return np.ma.column_stack([mean, present.std(axis=1, ddof=1) / mean])


def _abundance_cells(values: Floats) -> Row:
    return {f"abundance_assay[{number}]": text for number, text in enumerate(_numbers(values.tolist()), 1)}


def _numbers(values: Iterable[float | None]) -> list[str]:
    return ["null" if value is None or not math.isfinite(value) else repr(value) for value in values]
