"""What the ways of sampling a sphere have in common."""

from typing import NamedTuple, Protocol

import numpy as np

from ..arrays import Flags, Floats, Indices
from ..geometry.directions import Directions

# Enough samples to judge a table by, however large it is.
_MOST_STENCILS = 3000


class Stencils(NamedTuple):
    """Rows, each with the neighbours and weights that predict it.

    Interpolating is easier than predicting a sample that was left out: it errs by
    about `share` of that miss.
    """

    centres: Indices
    neighbours: Indices
    weights: Floats
    share: Floats | float

    def misses(self, own: Floats, around: Floats) -> Floats:
        """Return the likely error near each centre, given its values and theirs."""
        miss = np.einsum("mk,mkc->mc", self.weights, around) - own
        return self.share * np.linalg.norm(miss, axis=-1)  # type: ignore[no-any-return]


class Layout(Protocol):
    """Where a table's rows lie. Values have a line for each row, NaN if it is empty."""

    def own_rows(self, asked: Directions) -> Indices:
        """Return the row in each direction, or −1."""

    def covers(self, asked: Directions) -> Flags:
        """Return which directions lie among the rows, empty or not."""

    def interpolate(
        self, values: Floats, asked: Directions, turns_at_pole: bool = False
    ) -> Floats:
        """Return the values in each direction; NaN where the rows don't reach."""

    def stencils(
        self, known: Flags, strong: Flags, asked: Directions
    ) -> list[Stencils]:
        """Return the tests, at strong rows, of interpolating to those directions."""


def thinned(places: Indices) -> Indices:
    """Return a fair and repeatable choice of places, if they are many."""
    if len(places) <= _MOST_STENCILS:
        return places
    return np.random.default_rng(0).choice(places, _MOST_STENCILS, replace=False)
