import numpy as np
import pytest

from apexgraph.errors import InputError
from apexgraph.importers.infusion.mzml import read_scans
from tests.cohort.mzml_files import scan, steady, term, write_mzml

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
