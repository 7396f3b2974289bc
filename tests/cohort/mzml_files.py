"""Generated mzML files."""

import base64
import gzip
import zlib

import numpy as np

ZIPPED = ("MS:1000574", "MS:1003088", "MS:1003089", "MS:1003090")
POLARITIES = {"positive": "MS:1000130", "negative": "MS:1000129"}


def term(accession, value=""):
    return f'<cvParam cvRef="MS" accession="{accession}" value="{value}"/>' if accession else ""


def binary(kind, values, number_type="<f8", packing="MS:1000574"):
    data = np.asarray(values, dtype=number_type).tobytes()
    text = base64.b64encode(zlib.compress(data) if packing in ZIPPED else data).decode()
    precision = {"<f4": "MS:1000521", "<f8": "MS:1000523"}[number_type]
    terms = term(precision) + term(packing) + term(kind)
    return f"<binaryDataArray>{terms}<binary>{text}</binary></binaryDataArray>"


def scan(peaks, polarity="positive", window=(50, 1000), level=1, mode="MS:1000127", noise=None, **packing):
    """`peaks` maps m/z to intensity."""
    mz = sorted(peaks)
    arrays = binary("MS:1000514", mz, **packing) + binary("MS:1000515", [peaks[at] for at in mz], **packing)
    if noise is not None:
        arrays += binary("MS:1002742", [noise] * len(mz))
    limits = term("MS:1000501", window[0]) + term("MS:1000500", window[1]) if window else ""
    return (
        f'<spectrum defaultArrayLength="{len(mz)}">{term("MS:1000511", level)}{term(mode)}'
        f"{term(POLARITIES.get(polarity))}<scanList><scan><scanWindowList><scanWindow>{limits}</scanWindow>"
        f"</scanWindowList></scan></scanList><binaryDataArrayList>{arrays}</binaryDataArrayList></spectrum>\n"
    )


def write_mzml(path, scans, header=""):
    text = (
        f'<?xml version="1.0" encoding="utf-8"?>\n<mzML xmlns="http://psi.hupo.org/ms/mzml">{header}'
        f"<run><spectrumList>\n{''.join(scans)}</spectrumList></run></mzML>\n"
    )
    path.write_bytes(gzip.compress(text.encode()) if path.suffix == ".gz" else text.encode())
    return path


def steady(peaks, scans=8, shift_ppm=0.0, **options):
    """Scans of the same ions, with half a ppm of jitter."""
    jitter = np.resize([0.5, -0.5], scans) + shift_ppm
    return [scan({mz * (1 + ppm / 1e6): height for mz, height in peaks.items()}, **options) for ppm in jitter]
