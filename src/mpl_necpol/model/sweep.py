"""The far field against frequency."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..errors import SelectionError
from .arrays import Floats
from .bands import Band, bands_within, widest_edges
from .farfield import ArrayField, below_horizon, build, if_known, map_values, provenance
from .frequency import as_text
from .metrics import CIRCULAR_DB
from .metrics.lobes import crossing
from .point import Point
from .provenance import Provenance, shared_parameters
from .validation import is_number


class Sweep(ArrayField):
    """One direction at each frequency, from `sweep`.

    Its methods return one value for each `frequency`.

    Attributes
    ----------
    frequency : numpy.ndarray
        Ascending, in Hz.
    theta, phi : numpy.ndarray
        The direction used at each frequency, in degrees.
    """

    frequency: Floats
    theta: Floats
    phi: Floats

    def axial_ratio_bands(self, limit: float = CIRCULAR_DB) -> list[Band]:
        """Return every band in which the axial ratio is within a limit.

        Parameters
        ----------
        limit : float, default: 3
            dB.

        Returns
        -------
        list of Band
            Ascending, each of one hand.
        """
        if not (is_number(limit) and limit >= 0):
            raise SelectionError(
                f"an axial ratio's limit is a number of dB, 0 or more; not {limit!r}"
            )
        ratio = np.where(below_horizon(self), np.nan, self.axial_ratio())

        def edge(inside: int, outside: int) -> float:
            # On its way to the other hand, a wave is linear.
            beyond = ratio[outside] if ratio[outside] > limit else np.inf
            return crossing(-ratio[inside], -beyond, -limit)

        hands = if_known(self.handedness)
        return bands_within(
            self.frequency, ratio <= limit, ~np.isnan(ratio), edge, hands
        )

    def axial_ratio_band(
        self, limit: float = CIRCULAR_DB
    ) -> tuple[float, float] | None:
        """Return the edges, in Hz, of the widest of `axial_ratio_bands`.

        Parameters
        ----------
        limit : float, default: 3
            dB.

        Returns
        -------
        (float, float) or None
            None if no frequency is within the limit.
        """
        return widest_edges(self.axial_ratio_bands(limit))

    def __repr__(self) -> str:
        low, high = map(as_text, self.frequency[[0, -1]])
        return f"<Sweep: {len(self.frequency)} frequencies, {low}…{high}>"


def common_value(fields: Sequence[Any], attribute: str, otherwise: Any) -> Any:
    """Return the value of an attribute, if all the fields have the same."""
    values = {getattr(field, attribute) for field in fields}
    return values.pop() if len(values) == 1 else otherwise


def stack(points: Sequence[Point]) -> Sweep:
    """Return the sweep through points of ascending frequency."""
    over_ground = all(point.over_ground for point in points)
    # Where only some stand over ground, the flag cannot say which are buried.
    buried = [not over_ground and bool(below_horizon(point)) for point in points]

    def column(*values: complex) -> Any:
        return np.where(buried, np.nan, values)

    return build(
        Sweep,
        None,
        theta=np.array([point.theta for point in points]),
        phi=np.array([point.phi for point in points]),
        frequency=np.array([point.frequency for point in points], float),
        **map_values(column, *points),
        gain_type=common_value(points, "gain_type", "relative"),
        over_ground=over_ground,
        name=common_value(points, "name", None),
        _phase_lost=any(point._phase_lost for point in points),
        _is_dbic=all(point._is_dbic for point in points),
        metadata={},
        _parameters=shared_parameters(points),
        case=common_value(points, "case", 0),
        _provenance=Provenance(
            steps=common_value(list(map(provenance, points)), "steps", ())
        ),
    )
