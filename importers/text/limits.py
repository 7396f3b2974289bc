"""The sizes beyond which a file is refused, before it can exhaust memory."""

MAX_UNPACKED_BYTES = 1024**3
MAX_ROWS = 5_000_000
MAX_CELLS = 100_000_000
MAX_FEATURE_ROWS = 1_000_000
MAX_SPECTRA = 2_000_000
MAX_PEAKS = 100_000  # in one spectrum
