"""A solver's whole run: impedances, wires and currents beside the patterns."""
