"""The limits of the test of a formula against an m/z. `--help` reads this, so it imports nothing heavy."""

# A given formula has other evidence for it, so it may lie further off than one that is searched for.
FITS_PPM = 10.0
FITS_DA = 0.002
WRONG_PPM = 30.0
