"""The instrument's mass error: one fit for each polarity, used by every method."""
