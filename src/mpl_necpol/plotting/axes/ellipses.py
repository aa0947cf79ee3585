"""Polarization ellipses, spread evenly over a sky map."""

from collections.abc import Collection
from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.legend_handler import HandlerPatch
from matplotlib.patches import Ellipse, Patch
from matplotlib.patheffects import withStroke

from ...model.arrays import Floats
from ...model.sampling.grid import Grid

# White and black differ in grey. All have one outline, or a thin ellipse, which is
# nearly all outline, would look like the other hand.
_LOOKS = {1: ("Right-hand", "white"), -1: ("Left-hand", "black"), 0: ("Linear", "none")}
_OUTLINE: dict[str, Any] = {"edgecolor": "black", "linewidth": 0.6}
_LENGTH_OF_SPACING = 0.62
_CORNERS = 36


def from_pole(theta: Floats) -> Floats:
    """Return the degrees from the nearer pole."""
    return np.minimum(theta, 180 - theta)


def collection(
    grid: Grid, spacing: float, edge: float, **kwargs: Any
) -> tuple[PolyCollection, set[int]]:
    """Return the ellipses in the map's data coordinates, and the hands among them."""
    tilt = np.radians(grid.tilt())
    radius = np.broadcast_to(from_pole(grid.theta), tilt.shape)
    phi = np.broadcast_to(np.radians(grid.phi), tilt.shape)
    centres = radius * np.exp(1j * phi)
    half_length = spacing * _LENGTH_OF_SPACING / 2
    known = ~np.isnan(tilt) & (grid.gain() > -np.inf)
    chosen = _spread(centres, known & (radius <= edge - half_length), spacing, edge)

    # On the map φ̂ is anticlockwise, and θ̂ points outwards above the horizon but
    # inwards below it.
    turn = -1 if grid.theta[-1, 0] > 90 else 1
    direction = (phi + turn * tilt).flat[chosen]
    minor = 10 ** (-grid.axial_ratio().flat[chosen] / 20)
    around = np.linspace(0, 2 * np.pi, _CORNERS, endpoint=False)
    shapes = np.cos(around) + 1j * minor[:, None] * np.sin(around)
    shapes *= half_length * np.exp(1j * direction)[:, None]
    points = centres.flat[chosen][:, None] + shapes

    hands = list(map(int, grid.handedness().flat[chosen]))
    ellipses = PolyCollection(
        np.stack([np.angle(points), np.abs(points)], axis=-1),  # type: ignore[arg-type, unused-ignore]
        facecolors=[_LOOKS[hand][1] for hand in hands],
        path_effects=_halo(1.3),
        zorder=2,
    )
    ellipses.set(**_OUTLINE)
    ellipses.set(**kwargs)
    return ellipses, set(hands)


def _spread(centres: Any, usable: Any, spacing: float, edge: float) -> list[int]:
    """Return the flat indices of the samples nearest to evenly spread places."""
    candidates = np.flatnonzero(usable)
    places = centres.flat[candidates]
    chosen: list[int] = []
    if not len(candidates):
        return chosen
    for ring, radius in enumerate(np.arange(0, edge, spacing)):
        count = max(1, 6 * ring)
        near = np.flatnonzero(np.abs(np.abs(places) - radius) <= spacing / 2)
        for target in (
            radius * np.exp(2j * np.pi * np.arange(count) / count) if len(near) else ()
        ):
            distance: Floats = np.abs(places[near] - target)
            best = candidates[near[np.argmin(np.round(distance, 6))]]
            apart = np.abs(centres.flat[chosen] - centres.flat[best]).min(
                initial=np.inf
            )
            if (
                distance.min() <= 0.75 * spacing
                and apart >= _LENGTH_OF_SPACING * spacing
            ):
                chosen.append(int(best))
    return chosen


def key(hands: Collection[int]) -> dict[str, Any]:
    """Return the keywords of a legend that explains the ellipses."""
    looks = {hand: look for hand, look in _LOOKS.items() if hand or hand in hands}
    handles = [
        Patch(facecolor=fill, path_effects=_halo(2.4), **_OUTLINE)
        for _, fill in looks.values()
    ]
    return {
        "handles": handles,
        "labels": [name for name, _ in looks.values()],
        "handler_map": {Patch: HandlerPatch(patch_func=_key_ellipse)},
        "handlelength": 1.3,
    }


def _key_ellipse(orig_handle: Patch, width: float, height: float, **_: Any) -> Ellipse:
    is_filled = to_rgba(orig_handle.get_facecolor())[3]
    return Ellipse((width / 2, height / 2), width, height * 1.1 if is_filled else 0)


def _halo(points: float) -> list[Any]:
    """Return what shows a black outline on a dark map or page."""
    return [withStroke(linewidth=points, foreground="white")]
