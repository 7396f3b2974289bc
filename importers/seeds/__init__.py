"""Known compounds: from a person, from software or from a spectral library."""
