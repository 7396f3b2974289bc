"""What the lab shares: seed networks, reactions and compounds."""
