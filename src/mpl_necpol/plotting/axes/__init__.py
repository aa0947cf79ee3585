"""The kinds of axes that the views draw on."""
