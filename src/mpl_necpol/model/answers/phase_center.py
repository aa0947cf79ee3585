"""The point from which a component's wave front is most nearly a sphere."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...errors import SelectionError, warn
from ..arrays import Complexes, Floats, Indices
from ..farfield import ArrayField, display_name
from ..frequency import SPEED_OF_LIGHT
from ..geometry.directions import fold, unit_vectors
from ..polarization.components import Component
from ..polarization.matched import Polarization
from ..polarization.vectors import LINEAR_RATIO, magnitude
from ..sampling.weights import (
    Cells,
    cells_of,
    checked_cone,
    warn_if_coarse,
    weighted_rows,
)

# Phases at random leave 104°.
_MAX_RMS_DEG = 45
_MAX_ROUNDS = 50
_SETTLED_RADIANS = 1e-9


@dataclass(frozen=True, eq=False)
class PhaseCenter:
    """The sphere that best fits a wave front; from `Pattern.phase_center`.

    Attributes
    ----------
    position : numpy.ndarray
        Its centre: x, y and z in metres, from the origin of the pattern's phases.
    rms : float
        The phase that it leaves unexplained, in degrees.
    """

    position: Floats
    rms: float

    def __post_init__(self) -> None:
        self.position.setflags(write=False)


class _Front(NamedTuple):
    """Unit vectors, with their fields and steradians. Offsets are k·d, in radians."""

    towards: Floats
    field: Complexes
    weight: Floats

    def follow(self, offset: Floats, first: Indices, second: Indices) -> Floats:
        """Return the offset, corrected by the phase steps between pairs of rows."""
        product = self.field[first] * self.field[second].conj()
        apart = self.towards[first] - self.towards[second]
        step = np.angle(product * np.exp(-1j * (apart @ offset)))
        return offset + _least_squares(apart, step, np.abs(product))

    def settle(self, offset: Floats) -> tuple[float, Floats]:
        """Return the rms in radians and the offset of the best fit near an offset."""
        terms = np.column_stack([self.towards, np.ones(len(self.field))])
        rest = self.field * np.exp(-1j * (self.towards @ offset))
        fit = np.r_[offset, np.angle(np.sum(self.weight * rest))]
        for _ in range(_MAX_ROUNDS):
            left = np.angle(self.field * np.exp(-1j * (terms @ fit)))
            fit += (change := _least_squares(terms, left, self.weight))
            if np.abs(change).max() < _SETTLED_RADIANS:
                break
        return float(np.sqrt(np.average(left**2, weights=self.weight))), fit[:3]


def phase_center(table: ArrayField, component: Component, within: float) -> PhaseCenter:
    """Return the least-squares fit over the solid angle of a cone about +z."""
    within, wanted = checked_cone(within), "a phase centre"
    field = _unwound(table, component)
    if table.frequency is None:
        raise SelectionError(
            f"{display_name(table)} states no frequency, which {wanted} needs; give it "
            "in Hz, as in replace(frequency=1575.42e6)"
        )
    cells = cells_of(table, wanted, within=within)
    size = np.where(np.isnan(table.gain(component)), np.nan, np.abs(field))
    inside, size, weight = weighted_rows(table, cells, size, wanted, within)
    # What is left in a null is the print's noise, whose phase means nothing.
    floor = (
        LINEAR_RATIO
        * magnitude(*np.array([table.e_theta, table.e_phi])[:, inside]).max()
    )
    if not (clear := size > floor).any():
        raise SelectionError(
            f"{display_name(table)} has no {component.label} field within {within:g}° "
            "of +z; choose another component"
        )
    rows = np.flatnonzero(inside)[clear]
    towards = unit_vectors(table.theta[rows], table.phi[rows])
    front = _Front(towards, field[rows] / size.max(), weight[clear])
    if np.linalg.matrix_rank(front.towards - front.towards[0], tol=1e-9) < 3:
        raise SelectionError(
            f"{display_name(table)} has too few directions within {within:g}° of +z to "
            f"fix {wanted}; choose a wider cone"
        )

    warn_if_coarse(table, cells, wanted, within)
    fits = map(front.settle, _first_guesses(front, cells, rows))
    rms, offset = min(fits, key=lambda fit: round(fit[0], 6))
    if (degrees := float(np.degrees(rms))) > _MAX_RMS_DEG:
        warn(
            f"the {component.label} phase of {display_name(table)} is {degrees:.0f}° "
            f"rms from any sphere within {within:g}° of +z, so it has no real centre. "
            "Choose the beam's own component and a cone inside its first null; "
            "aligned() turns a beam to +z"
        )
    return PhaseCenter(offset * SPEED_OF_LIGHT / (2 * np.pi * table.frequency), degrees)


def _unwound(table: ArrayField, component: Component) -> Complexes:
    """Return the field, on axes that neither spin about +z nor depend on spelling."""
    field = table.field(component)
    if component.basis == "ludwig3":
        return field
    hand = component.hand if isinstance(component, Polarization) else component.name
    if component.basis == "circular":
        turn = 1j if hand == "right" else -1j
        return field * np.exp(turn * np.radians(table.phi))  # type: ignore[no-any-return]
    return np.where(fold(table.theta, table.phi).flipped, -field, field)


def _first_guesses(front: _Front, cells: Cells, rows: Indices) -> list[Floats]:
    """Return offsets from the phase steps between neighbours, which need no unwrapping.

    Far from the origin even those steps pass 180°, except near the pole, where
    neighbours are closest. So the second guess works outwards from there.
    """
    columns = len(cells.phi)
    places, first = np.unique(
        cells.ring[rows] * columns + cells.column[rows], return_index=True
    )
    ring = places // columns
    along = np.flatnonzero(np.diff(ring) == 0)
    down = np.flatnonzero(ring > ring[0])
    above = np.searchsorted(places, places[down] - columns)
    above = np.minimum(above, np.searchsorted(ring, ring[down]) - 1)
    outer, inner = np.r_[along + 1, down], np.r_[along, above]

    offset, reach = np.zeros(3), 1
    at_once = front.follow(offset, first[outer], first[inner])
    while reach < 2 * (ring[-1] - ring[0]):
        near = ring[outer] <= ring[0] + reach
        for pairs in (near & (ring[outer] == ring[inner]), near):
            offset = front.follow(offset, first[outer[pairs]], first[inner[pairs]])
        reach *= 2
    return [at_once, offset]


def _least_squares(terms: Floats, values: Floats, weight: Floats) -> Floats:
    root = np.sqrt(weight)
    found = np.linalg.lstsq(terms * root[:, None], values * root, rcond=1e-10)[0]
    return np.asarray(found, float)
