"""Seed networks are in apexgraph.library.seed_networks."""

from apexgraph.library.seed_networks import read_network

__all__ = ["read_network"]
