"""What combines the other parts into one call."""
