"""The interactive figure."""
