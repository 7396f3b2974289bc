"""The portable study file."""
