"""What a design review asks of a pattern: integrals, coverage, losses and masks."""
