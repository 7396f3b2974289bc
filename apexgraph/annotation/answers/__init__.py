"""The one answer of each feature: precedence, curation, flags and evidence."""
