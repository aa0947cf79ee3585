"""What every view shares: curves, their styles and the words around them."""
