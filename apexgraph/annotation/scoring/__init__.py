"""Fitted models, and one module for each term of the formula score. `terms` says how to add one."""
