"""The far field along an elevation plane or a cone."""

from typing import Literal

import numpy as np

from ..errors import SelectionError
from .answers.margins import Margin, margin_of_levels
from .answers.masks import Mask
from .answers.nulls import for_hand, is_axial_ratio, ratio_along
from .arrays import Floats
from .farfield import (
    ArrayField,
    display_name,
    has_gain,
    if_known,
    is_either_hand,
    is_noise_free,
    level,
)
from .geometry.directions import Cone, Path, Plane
from .metrics import Measurement, Metrics, measure
from .polarization.components import Component, ComponentLike, resolve_one
from .validation import is_number

_MAX_NOISE_DB = 10


class Cut(ArrayField):
    """An elevation plane or a cone of a `Pattern`, from `Pattern.cut`.

    Its methods return one value for each `angle`.

    Attributes
    ----------
    angle : numpy.ndarray
        Ascending degrees. In a cone, φ in 0…360. In a plane, signed θ in −180…180:
        the half at φ + 180° is negative, and there Eθ and Eφ change sign, so that
        fields are continuous through the pole.
    kind : {"plane", "cone"}
        Whether φ or θ is fixed.
    theta, phi : float or numpy.ndarray
        The fixed one is a number; the other is `angle`.
    frequency : float or None
        Hz.
    """

    angle: Floats
    kind: Literal["plane", "cone"]
    frequency: float | None

    def metrics(
        self,
        component: ComponentLike = "total",
        *,
        copol_angle: float = 0,
        noise: float | None = None,
    ) -> Metrics:
        """Return the cut's peak, beamwidth, front-to-back ratio and other figures.

        Parameters
        ----------
        component : str, default: "total"
            One component of a basis.
        copol_angle : float, default: 0
            For ``"co"`` and ``"cross"``, the co-polar direction, in degrees from x.
        noise : float, optional
            The rms noise on the gains, in dB; 0 takes every sample as it is. By default
            a solver's output has none, and that of other data is estimated.

        Returns
        -------
        Metrics
            A frozen dataclass with ``peak``, ``peak_angle``, ``beamwidth``,
            ``front_to_back``, ``sidelobe_level``, ``axial_ratio``,
            ``axial_ratio_beamwidth``, ``axial_ratio_edges``, ``xpd``, ``front_to_rear``
            and the ``noise`` assumed, in dB and degrees. A figure that the cut doesn't
            define is None.
        """
        if noise is not None and not (is_number(noise) and 0 <= noise <= _MAX_NOISE_DB):
            raise SelectionError(
                f"noise must be an rms from 0 to {_MAX_NOISE_DB} dB, or None to "
                f"estimate it; not {noise!r}"
            )
        return measure_cut(self, resolve_one(component, copol_angle), noise).metrics

    def margin(
        self,
        mask: Mask,
        component: ComponentLike = "total",
        *,
        copol_angle: float = 0,
        quantity: str = "gain",
    ) -> Margin:
        """Return by how many dB the gain clears a mask, against the cut's angle.

        Parameters
        ----------
        mask : Mask
            The limits.
        component : str or Polarization, default: "total"
            One component of a basis.
        copol_angle : float, default: 0
            For ``"co"`` and ``"cross"``, the co-polar direction, in degrees from x.
        quantity : {"gain", "axial_ratio"}
            The axial ratio skips what is 60 dB under the peak. With one hand as the
            component, a wave of the other fails.

        Returns
        -------
        Margin

        Raises
        ------
        SelectionError
            If the data doesn't cover the mask.
        """
        if is_axial_ratio(quantity):
            levels = ratio_along(for_hand(self, resolve_one(component)), self.angle)
        else:
            levels = self.gain(component, copol_angle=copol_angle)
        name = f"{display_name(self)} at {path_of(self).label}"
        return margin_of_levels(mask, self.angle, levels, name=name)

    def __repr__(self) -> str:
        low, high = np.round(self.angle[[0, -1]], 2)
        return (
            f"<Cut {path_of(self).label}: {len(self.angle)} samples, {low:g}…{high:g}°>"
        )


def path_of(cut: Cut) -> Path:
    """Return where a cut runs."""
    return Plane(cut.phi) if cut.kind == Plane.kind else Cone(cut.theta)


def measure_cut(
    cut: Cut, component: Component, noise_db: float | None = None
) -> Measurement:
    """Return the metrics of one component, from as much as the cut holds."""
    if noise_db is None and is_noise_free(cut):
        noise_db = 0
    ratio = if_known(lambda: ratio_along(cut, cut.angle))
    if not has_gain(cut):
        found = measure(
            path_of(cut), cut.angle, level(cut), axial_ratio=ratio, noise_db=noise_db
        ).metrics
        own = ("axial_ratio_beamwidth", "axial_ratio_edges", "noise")
        return Measurement(Metrics(**{name: getattr(found, name) for name in own}))
    partner = None if is_either_hand(cut, component) else component.partner
    return measure(
        path_of(cut),
        cut.angle,
        cut.gain(component),
        over_ground=cut.over_ground,
        total=if_known(cut.gain),
        partner=if_known(lambda: cut.gain(partner)) if partner else None,
        axial_ratio=ratio,
        noise_db=noise_db,
    )
