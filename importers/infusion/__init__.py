"""Direct-infusion runs."""
