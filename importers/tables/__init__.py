"""Feature tables, their intensities and sample sheets."""
