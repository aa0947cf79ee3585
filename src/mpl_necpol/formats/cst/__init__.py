"""The formats of CST Studio Suite."""
