"""What is used where a command names nothing. `--help` reads this, so it imports nothing heavy."""

DEFAULT_SEED_NETWORK = "hmdb4"
