"""What a lab shares: formulas, reactions and compounds."""
