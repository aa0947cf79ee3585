"""The field as a vector, and its components."""
