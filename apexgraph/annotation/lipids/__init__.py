"""Lipid shorthand for features, from fragments, seeds and retention."""
