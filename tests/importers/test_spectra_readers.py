"""Our MGF and MSP readers against those of pyteomics and matchms, and against damage."""

import random

import numpy as np
import pytest
from pyteomics import mgf

from apexgraph.errors import InputError
from apexgraph.importers.spectra.files import read_spectrum_file


def made_up(count=20):
    chance = np.random.default_rng(3)
    for number in range(count):
        size = chance.integers(1, 30)
        mz, heights = np.sort(chance.uniform(50, 500, size)).round(4), chance.uniform(1, 1e6, size).round(1)
        yield (
            f"compound {number}",
            round(chance.uniform(100, 900), 4),
            int(chance.integers(2, 4)),
            mz,
            heights,
        )


def as_mgf(path, count=20):
    entries = [
        {"params": {"title": name, "pepmass": (precursor, 1e4), "charge": charge}}
        | {"m/z array": mz, "intensity array": heights}
        for name, precursor, charge, mz, heights in made_up(count)
    ]
    mgf.write(entries, str(path))
    return path


def as_msp(path, count=20):
    path.write_text(
        "".join(
            f"NAME: {name}\nPRECURSORMZ: {precursor}\nNum Peaks: {len(mz)}\n"
            + "".join(f"{at}\t{height}\n" for at, height in zip(mz, heights, strict=True))
            + "\n"
            for name, precursor, _, mz, heights in made_up(count)
        )
    )
    return path


def test_pyteomics_reads_the_same_mgf(tmp_path):
    path = as_mgf(tmp_path / "a.mgf")
    with mgf.MGF(str(path)) as reader:
        for ours, theirs in zip(read_spectrum_file(path).records, reader, strict=True):
            stated = theirs["params"]
            assert (ours.precursor_mz, [ours.charge]) == (stated["pepmass"][0], stated["charge"])
            assert ours.mz.tolist() == theirs["m/z array"].tolist()
            assert ours.intensities.tolist() == theirs["intensity array"].tolist()


@pytest.mark.slow
def test_matchms_reads_the_same_msp(tmp_path):
    from matchms.importing import load_from_msp

    path = as_msp(tmp_path / "a.msp")
    for ours, theirs in zip(read_spectrum_file(path).records, load_from_msp(str(path)), strict=True):
        assert (ours.name, ours.precursor_mz) == (theirs.get("compound_name"), theirs.get("precursor_mz"))
        assert ours.mz.tolist() == theirs.peaks.mz.tolist()
        assert ours.intensities.tolist() == theirs.peaks.intensities.tolist()


@pytest.mark.parametrize("write", [as_mgf, as_msp])
def test_damage_anywhere_gives_a_message_or_spares_the_other_spectra(tmp_path, write):
    path, chance = write(tmp_path / "spectra.txt", 4), random.Random(2)
    clean, expected = path.read_text(), {tuple(mz) for *_, mz, _ in made_up(4)}
    for _ in range(300):
        at = chance.randrange(len(clean))
        noise = chance.choice(["", "\n", "\n\n", "NA", ":", "=", ",", "e", "-", ";", "(", '"', "1e999"])
        path.write_text(clean[:at] + noise + clean[at + chance.randrange(3) :])
        try:
            records = read_spectrum_file(path).records
        except InputError as error:
            assert error.line
            continue
        assert all(np.isfinite(r.mz).all() and (np.diff(r.mz) >= 0).all() for r in records)
        assert len(expected & {tuple(record.mz) for record in records}) >= 3
