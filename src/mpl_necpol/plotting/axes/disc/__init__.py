"""The round axes that the polar and the sky view stand on."""
