"""MS2 spectra, and the features that they belong to."""
