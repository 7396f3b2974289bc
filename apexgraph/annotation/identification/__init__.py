"""Structures for formulas, from the library of compounds."""
