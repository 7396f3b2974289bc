"""Lipid shorthand, from masses, class fragments, adducts and retention."""
