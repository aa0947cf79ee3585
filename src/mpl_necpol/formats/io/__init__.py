"""What every format needs: opening, limits, safe writing and discovery."""
