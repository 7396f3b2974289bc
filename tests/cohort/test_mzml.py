import random

import numpy as np
import pytest

from apexgraph.errors import InputError
from apexgraph.importers.infusion.mzml import read_scans
from apexgraph.importers.infusion.peaks import average_infusion
from apexgraph.importers.infusion.settings import InfusionSettings
from tests.cohort.mzml_files import binary, scan, steady, term, write_mzml

PEAKS = {100.5: 10.0, 200.25: 30.0}


@pytest.mark.parametrize("name", ["a.mzML", "a.mzML.gz"])
@pytest.mark.parametrize("packing", [{}, {"number_type": "<f4", "packing": "MS:1000576"}])
def test_ms1_scans_are_read_with_progress(tmp_path, name, packing):
    scans = [scan(PEAKS | {300.0: 0}, "negative", (70, 400), **packing), scan({90.0: 1}, level=2)]
    path, steps = write_mzml(tmp_path / name, scans), []
    [found] = read_scans(path, steps.append)
    assert (found.polarity, found.window) == ("negative", (70, 400))
    assert dict(zip(found.mz, found.intensities, strict=True)) == PEAKS
    assert sum(steps) == path.stat().st_size


def test_terms_may_come_from_a_shared_group(tmp_path):
    header = f'<referenceableParamGroup id="g">{term("MS:1000129")}</referenceableParamGroup>'
    referring = scan(PEAKS, None).replace("<scanList>", '<referenceableParamGroupRef ref="g"/><scanList>')
    assert next(read_scans(write_mzml(tmp_path / "a.mzML", [referring], header))).polarity == "negative"


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        (scan(PEAKS, mode="MS:1000128"), "profile data.*peakPicking"),
        (scan(dict.fromkeys(np.arange(100, 101, 0.001), 5), mode=None), "profile data"),
        (scan(PEAKS, packing="MS:1002312"), "other than zlib"),
        (scan(PEAKS).replace("<binary>", "<binary>AAAA"), "line 3: a scan is damaged"),
        (scan(PEAKS).replace('Length="2"', 'Length="3"'), "damaged"),
    ],
    ids=["profile", "unmarked profile", "numpress", "bad bytes", "short array"],
)
def test_scans_that_cannot_be_used_are_named(tmp_path, bad, message):
    with pytest.raises(InputError, match=f"a.mzML.*{message}"):
        list(read_scans(write_mzml(tmp_path / "a.mzML", [bad])))


@pytest.mark.parametrize("name", ["a.mzML", "a.mzML.gz"])
@pytest.mark.parametrize("missing", [6, 150])
def test_a_truncated_file_is_refused(tmp_path, name, missing):
    path = write_mzml(tmp_path / name, steady(PEAKS))
    path.write_bytes(path.read_bytes()[:-missing])
    with pytest.raises(InputError, match="truncated"):
        list(read_scans(path))


@pytest.mark.parametrize(("content", "message"), [(b"", "empty"), (b"\x01\xa1F\0i\0n\0", "not an mzML")])
def test_other_files_are_refused(tmp_path, content, message):
    (tmp_path / "a.raw").write_bytes(content)
    with pytest.raises(InputError, match=message):
        list(read_scans(tmp_path / "a.raw"))


IONS = {118.0863: 2e4, 162.1125: 5e4, 203.0526: 3e4, 496.3398: 9e4, 520.34: 1e4}
LOCK_MASS = {556.2766: 8e6}
BLURRED = {mz + 0.2: height for mz, height in IONS.items()}
TRAP = f'<instrumentConfiguration id="trap">{term("MS:1000083")}</instrumentConfiguration>'


def marked(text, *terms):
    return text.replace("<scan>", "<scan>" + "".join(term(*each) for each in terms))


def function(text, number):
    return text.replace("<spectrum ", f'<spectrum id="function={number} process=0 scan=1" ')


@pytest.mark.parametrize(
    ("own", "other"),
    [
        (scan(IONS), marked(scan(LOCK_MASS, mode="MS:1000128"), ["MS:1000928"])),
        (scan(IONS), scan(LOCK_MASS)),
        (function(scan(IONS), 1), function(scan(BLURRED | LOCK_MASS), 2)),
        (function(scan(IONS), 1), function(scan(LOCK_MASS, window=(550, 560)), 3)),
        (marked(scan(IONS), ["MS:1000616", 1]), marked(scan(BLURRED), ["MS:1000616", 2])),
        (scan(IONS), marked(scan(BLURRED, mode="MS:1000128"), ["MS:1000512", "ITMS + p ESI Full ms"])),
        (scan(IONS), scan(BLURRED).replace("<scan>", '<scan instrumentConfigurationRef="trap">')),
        (scan(IONS), scan({mz: height / 20 for mz, height in BLURRED.items()})),
    ],
    ids=["marked", "unmarked", "function", "narrow", "preset", "filter", "analyser", "weak"],
)
def test_scans_of_another_kind_do_not_push_out_the_samples(tmp_path, own, other):
    path = write_mzml(tmp_path / "a.mzML", [other, own] * 8, f"<list>{TRAP}</list>")
    peaks = average_infusion(read_scans(path), InfusionSettings()).peaks["positive"]
    assert peaks.mz.tolist() == pytest.approx([*IONS])
    assert peaks.intensities.tolist() == pytest.approx([*IONS.values()])


def test_a_file_of_ion_trap_scans_alone_is_read(tmp_path):
    path = write_mzml(tmp_path / "a.mzML", [marked(scan(IONS), ["MS:1000512", "ITMS + c ESI Full ms"])] * 3)
    assert len(average_infusion(read_scans(path), InfusionSettings()).peaks["positive"].mz) == len(IONS)


@pytest.mark.parametrize(
    ("packing", "stored"),
    [
        ("MS:1003088", [100, 110, 125, 145]),
        ("MS:1003089", [100, 110, 115, 120]),
        ("MS:1003090", [100, 110, 115, 115.0]),
    ],
)
def test_truncated_and_predicted_arrays(packing, stored, tmp_path):
    arrays = binary("MS:1000514", stored, packing=packing) + binary("MS:1000515", [1] * 4)
    text = scan(dict.fromkeys(range(1, 5), 1)).split("<binaryDataArrayList>")[0] + f"{arrays}</spectrum>"
    [found] = read_scans(write_mzml(tmp_path / "a.mzML", [text]))
    assert found.mz.tolist() == [100, 110, 125, 145]


def test_damage_anywhere_gives_scans_or_a_message(tmp_path):
    clean, chance, refused = (
        write_mzml(tmp_path / "a.mzML", steady(PEAKS, 2)).read_bytes(),
        random.Random(1),
        0,
    )
    for _ in range(300):
        at = chance.randrange(len(clean))
        (tmp_path / "a.mzML").write_bytes(
            clean[:at] + chance.choice([b"", b"x", b"9", b'"', b"-"]) + clean[at + 1 :]
        )
        try:
            assert all(len(each.mz) == len(each.intensities) for each in read_scans(tmp_path / "a.mzML"))
        except InputError:
            refused += 1
    assert 0 < refused < 300


@pytest.mark.slow
def test_pyteomics_reads_the_same_scans(shared):
    vocabularies = pytest.importorskip("psims.controlled_vocabulary.controlled_vocabulary")
    from pyteomics import mzml

    # The copy that psims brings, so that nothing is fetched.
    vocabulary = vocabularies.OBOCache(enabled=False, use_remote=False).load(
        "http://purl.obolibrary.org/obo/ms/psi-ms.obo"
    )
    path = shared / "infusion/plasma_spiked/C1A.mzML"
    with mzml.MzML(str(path), cv=vocabulary, use_index=False) as reader:
        theirs = [each for each in reader if each["ms level"] == 1]
    assert len(theirs) > 10
    for ours, other in zip(read_scans(path), theirs, strict=True):
        real = other["intensity array"] > 0
        assert np.array_equal(ours.mz, other["m/z array"][real])
        assert np.array_equal(ours.intensities, other["intensity array"][real])
        assert f"{ours.polarity} scan" in other
