"""One table of one file."""

import os
from collections.abc import Mapping
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from ..errors import no_such
from . import cutting
from .answers import integrals, margins
from .answers.envelope import Envelope, envelope, ratio_envelope
from .answers.integrals import distribution
from .answers.margins import Margin
from .answers.masks import Mask
from .answers.nulls import for_hand, is_axial_ratio
from .answers.phase_center import PhaseCenter, phase_center
from .arrays import Complexes, Floats
from .columns import Columns, as_dataframe
from .cut import Cut
from .farfield import ArrayField, display_name, level
from .frames import resampling, turning
from .frequency import as_text
from .point import Point
from .polarization.components import BasisLike, ComponentLike, resolve_one
from .provenance import Provenance, Words
from .validation import (
    GAIN_TYPES,
    checked_case,
    checked_frequency,
    checked_parameters,
    checked_samples,
    replaced,
)


class Pattern(ArrayField):
    """One far-field table: frozen, picklable, with read-only 1-D arrays.

    Rows and angles stay as they were given, and need not form a grid. The arguments
    are scalars and arrays of one shape; each is also an attribute.

    Parameters
    ----------
    theta, phi : array-like
        Degrees from +z, and from +x towards +y. Any range will do.
    e_theta, e_phi : array-like of complex, optional
        The far field, in any unit, with time as exp(+jωt).
    total_db : array-like, optional
        The total gain. By default 10 log(\\|Eθ\\|² + \\|Eφ\\|²), or the sum of a whole
        pair in `gains`.
    gains : dict, optional
        For data without phase, dB by component, such as ``{"co": …, "cross": …}``.
    axial_ratio_db : array-like, optional
        For data without phase, with a gain or without. Beside fields it is dropped.
    frequency : float, optional
        Hz.
    gain_type : {"relative", "gain", "directivity", "realized"}
        What the level is. All but ``"relative"`` are in dBi.
    over_ground : bool, default: False
        Whether directions below the horizon have no gain.
    name : str, optional
        What labels call it. Patterns that share a name are plotted as one file is.
    metadata : dict, optional
        Whatever else the file says.
    case : int, default: 0
        Which of a file's antennas, grounds, loads or excitations it belongs to.
    parameters : dict, optional
        Numbers by name, such as a study varies.
    """

    theta: Floats
    phi: Floats
    e_theta: Complexes | None
    e_phi: Complexes | None
    total_db: Floats | None
    axial_ratio_db: Floats | None
    frequency: float | None

    def __init__(
        self,
        theta: ArrayLike,
        phi: ArrayLike,
        e_theta: ArrayLike | None = None,
        e_phi: ArrayLike | None = None,
        *,
        total_db: ArrayLike | None = None,
        gains: Mapping[str, ArrayLike] | None = None,
        axial_ratio_db: ArrayLike | None = None,
        frequency: float | None = None,
        gain_type: str = "relative",
        over_ground: bool = False,
        name: str | None = None,
        metadata: Mapping[str, Any] | None = None,
        case: int = 0,
        parameters: Mapping[str, float] | None = None,
    ) -> None:
        if gain_type not in GAIN_TYPES:
            raise no_such("gain_type", gain_type, GAIN_TYPES)
        self.__setstate__(
            checked_samples(theta, phi, e_theta, e_phi, total_db, gains, axial_ratio_db)
            | {
                "frequency": checked_frequency(frequency),
                "gain_type": gain_type,
                "over_ground": bool(over_ground),
                "name": Words(name) if isinstance(name, str) else name and str(name),
                "metadata": dict(metadata or {}),
                "case": checked_case(case),
                "_parameters": checked_parameters(parameters),
                "_noise_free": False,
                "_provenance": Provenance(slot=int.from_bytes(os.urandom(8))),
            }
        )

    def replace(self, **changes: Any) -> "Pattern":
        """Return a checked copy, with any of the constructor's arguments changed.

        If the fields or gains change and `total_db` is not given, the total follows
        their power. A copy with other values plots as a source of its own.

        Parameters
        ----------
        **changes
            Such as ``name="Measured"`` or ``total_db=pattern.total_db - 0.4``.

        Returns
        -------
        Pattern
        """
        return replaced(self, changes)

    @overload
    def at(self, theta: float, phi: float, interpolate: bool = False) -> Point: ...

    @overload
    def at(
        self, theta: ArrayLike, phi: ArrayLike, interpolate: bool = False
    ) -> "Pattern": ...

    def at(self, theta: Any, phi: Any, interpolate: bool = False) -> "Point | Pattern":
        """Return one direction, or many, however the table spells them.

        Parameters
        ----------
        theta, phi : float or array-like
            Degrees. Arrays, such as a satellite's pass, give a direction for each pair.
        interpolate : bool, default: False
            Whether to interpolate a direction that the table lacks. Outside the data
            the values are NaN.

        Returns
        -------
        Point or Pattern
            For arrays, a `Pattern` with those rows, in their order.

        Raises
        ------
        SelectionError
            If the table lacks one, and `interpolate` is not set.
        """
        if any(np.iterable(one) and not isinstance(one, str) for one in (theta, phi)):
            return cutting.rows_towards(self, theta, phi, interpolate)
        return cutting.point_towards(self, theta, phi, interpolate, nan_outside=True)

    def peak(
        self, component: ComponentLike = "total", *, copol_angle: float = 0
    ) -> Point:
        """Return the direction of a component's highest gain.

        Among equal samples the middle of a flat top wins, then the smallest angles.

        Parameters
        ----------
        component : str, default: "total"
            One component of a basis.
        copol_angle : float, default: 0
            For ``"co"`` and ``"cross"``, the co-polar direction, in degrees from x.

        Returns
        -------
        Point
        """
        component = resolve_one(component, copol_angle)
        return cutting.peak_point(self, self.gain(component), component.turns_at_pole)

    def cut(
        self,
        *,
        phi: float | str | None = None,
        theta: float | str | None = None,
        elevation: float | str | None = None,
        interpolate: bool = False,
    ) -> Cut:
        """Return an elevation plane or a cone.

        With no argument: the table's only cut or, for a grid, the plane φ = 0 if that
        comes within 0.1 dB of the peak, else the plane through the peak.

        Parameters
        ----------
        phi : float, "peak", "E" or "H", optional
            The plane that holds this φ and φ + 180°, or a principal plane about +z.
        theta : float or "peak", optional
            The cone at this θ.
        elevation : float or "peak", optional
            The cone at θ = 90° − elevation.
        interpolate : bool, default: False
            Whether to interpolate a cut that the table lacks, in the table's own
            steps. Outside the data the values are NaN.

        Returns
        -------
        Cut

        Raises
        ------
        SelectionError
            If the table lacks it, and `interpolate` is not set.
        """
        if not (asked := cutting.cut_keyword(phi, theta, elevation)):
            path = cutting.default_path(self)
        elif cutting.is_word(asked.given, "peak"):
            path = asked.worded(cutting.peak_path(self, asked.kind, level(self)))
            cutting.warn_near_pole(display_name(self), path)
        elif asked.keyword == "phi" and cutting.is_principal(asked.given):
            path = cutting.principal_plane([self], asked.given)
        else:
            path = asked.path(asked.given)
        return cutting.cut_along(self, path, interpolate, nan_outside=True)

    def resampled(
        self,
        theta: ArrayLike | None = None,
        phi: ArrayLike | None = None,
        *,
        like: "Pattern | Cut | None" = None,
    ) -> "Pattern":
        """Return the pattern in other directions, with NaN outside the data.

        Parameters
        ----------
        theta, phi : 1-D array-like, optional
            The degrees of a grid. In its rows θ runs fastest, as in NEC.
        like : Pattern or Cut, optional
            Instead of a grid, this one's directions, in its order.

        Returns
        -------
        Pattern

        Raises
        ------
        SelectionError
            If that is over 20 million directions.

        Warns
        -----
        NecPolWarning
            If the table is too coarse to interpolate.
        """
        return resampling.resampled(self, theta, phi, like)

    def rotated(
        self, rotation: Any = None, /, *, x: float = 0, y: float = 0, z: float = 0
    ) -> "Pattern":
        """Return the pattern of the antenna turned, as NEC's GM card turns it.

        A grid gives a regular grid, about as fine. A few cuts give their own samples.

        Parameters
        ----------
        rotation : scipy.spatial.transform.Rotation or (3, 3) array-like, optional
            The turn, instead of `x`, `y` and `z`.
        x, y, z : float, default: 0
            Degrees about the fixed axes, in that order, by the right-hand rule.

        Returns
        -------
        Pattern

        Warns
        -----
        NecPolWarning
            If the turn tilts a ground, or the table is too coarse to interpolate.
        """
        return turning.rotated(self, rotation, {"x": x, "y": y, "z": z})

    def aligned(
        self, boresight: str | tuple[float, float], *, roll: float = 0
    ) -> "Pattern":
        """Return the same antenna, in a frame whose z is the boresight.

        The new x and y are θ̂ and φ̂ there (at φ = 0 for −z) or, within 45° of +z,
        Ludwig-3's co and cross. So about ``"+x"``, φ = 0 is the vertical plane, with
        positive θ downwards, φ = 90° is the horizontal one, and ``"co"`` is vertical.

        Parameters
        ----------
        boresight : {"+x", "-x", "+y", "-y", "+z", "-z", "peak"} or (float, float)
            An axis, the direction of the highest total gain, or (θ, φ) in degrees.
        roll : float, default: 0
            Degrees by which the new x and y then turn, from x towards y.

        Returns
        -------
        Pattern
        """
        return turning.aligned(self, boresight, roll)

    def moved(self, x: float = 0, y: float = 0, z: float = 0) -> "Pattern":
        """Return the pattern of the antenna moved: its phases gain exp(+jk r̂·d).

        Parameters
        ----------
        x, y, z : float, default: 0
            Metres.

        Returns
        -------
        Pattern

        Warns
        -----
        NecPolWarning
            If the move raises or lowers a ground.
        """
        return turning.moved(self, {"x": x, "y": y, "z": z})

    def solid_angles(self) -> Floats:
        """Return the steradians that each row stands for.

        Returns
        -------
        numpy.ndarray
            Rows that repeat a direction share it, and those under the ground have 0.
        """
        return integrals.solid_angles(self)

    def average_gain(self) -> float:
        """Return the mean gain over the sphere, as a ratio.

        Returns
        -------
        float
            1 for a lossless antenna; over perfect ground too, where NEC prints 2.

        Raises
        ------
        SelectionError
            For relative levels or directivity, or if directions are missing.
        """
        return integrals.average_gain(self)

    def directivity(
        self, component: ComponentLike = "total", *, copol_angle: float = 0
    ) -> float:
        """Return the directivity in dBi: a component's peak, over the total power.

        Parameters
        ----------
        component : str or Polarization, default: "total"
            One component of a basis.
        copol_angle : float, default: 0
            For ``"co"`` and ``"cross"``, the co-polar direction, in degrees from x.

        Returns
        -------
        float
            Over ground, this is the receiving directivity factor (RDF).
        """
        return integrals.directivity(self, resolve_one(component, copol_angle))

    def as_directivity(self) -> "Pattern":
        """Return the pattern scaled to directivity, which puts relative data in dBi.

        Returns
        -------
        Pattern
        """
        return integrals.as_directivity(self)

    def as_realized(self, z0: float = 50) -> "Pattern":
        """Return the pattern as realized gain, which counts the mismatch at its ports.

        Parameters
        ----------
        z0 : float, default: 50
            The impedance of the line at each port, in ohms.

        Returns
        -------
        Pattern

        Raises
        ------
        SelectionError
            For relative levels, or data that states no port.
        """
        return integrals.as_realized(self, z0)

    def beam_efficiency(
        self,
        within: float,
        component: ComponentLike = "total",
        *,
        copol_angle: float = 0,
    ) -> float:
        """Return a component's power in a cone about +z, as a share of the total power.

        Parameters
        ----------
        within : float
            Degrees from +z.
        component : str or Polarization, default: "total"
            One component of a basis.
        copol_angle : float, default: 0
            For ``"co"`` and ``"cross"``, the co-polar direction, in degrees from x.

        Returns
        -------
        float
            From 0 to 1.
        """
        component = resolve_one(component, copol_angle)
        return integrals.beam_efficiency(self, within, component)

    def coverage(
        self,
        above: ArrayLike,
        component: ComponentLike = "total",
        *,
        within: float | None = None,
        copol_angle: float = 0,
    ) -> Any:
        """Return the share of solid angle, from 0 to 1, with at least some gain.

        Parameters
        ----------
        above : float or array-like
            dBi.
        component : str or Polarization, default: "total"
            One component of a basis.
        within : float, optional
            Only the cone of so many degrees about +z. By default the sphere or, over
            ground, the sky.
        copol_angle : float, default: 0
            For ``"co"`` and ``"cross"``, the co-polar direction, in degrees from x.

        Returns
        -------
        float or numpy.ndarray
        """
        component = resolve_one(component, copol_angle)
        return distribution(self, component, within).coverage(above)

    def percentile(
        self,
        q: ArrayLike,
        component: ComponentLike = "total",
        *,
        within: float | None = None,
        copol_angle: float = 0,
    ) -> Any:
        """Return the gain in dBi that some percentage of the solid angle is below.

        Parameters
        ----------
        q : float or array-like
            From 0 to 100.
        component : str or Polarization, default: "total"
            One component of a basis.
        within : float, optional
            Only the cone of so many degrees about +z. By default the sphere or, over
            ground, the sky.
        copol_angle : float, default: 0
            For ``"co"`` and ``"cross"``, the co-polar direction, in degrees from x.

        Returns
        -------
        float or numpy.ndarray
        """
        component = resolve_one(component, copol_angle)
        return distribution(self, component, within).percentile(q)

    def envelope(
        self,
        component: ComponentLike = "total",
        *,
        copol_angle: float = 0,
        quantity: str = "gain",
    ) -> Envelope:
        """Return the least, mean and greatest gain over φ, in dB, at each θ.

        Parameters
        ----------
        component : str or Polarization, default: "total"
            One component of a basis.
        copol_angle : float, default: 0
            For ``"co"`` and ``"cross"``, the co-polar direction, in degrees from x.
        quantity : {"gain", "axial_ratio"}
            The axial ratio has no component, and skips what is 60 dB under the peak.

        Returns
        -------
        Envelope
        """
        if is_axial_ratio(quantity):
            return ratio_envelope(self)
        return envelope(self, resolve_one(component, copol_angle))

    def phase_center(
        self, component: ComponentLike, *, within: float = 60, copol_angle: float = 0
    ) -> PhaseCenter:
        """Return the centre, in metres, of the sphere that best fits a wave front.

        Parameters
        ----------
        component : str or Polarization
            One component of a basis. Circular phase is taken on Ludwig-3 axes.
        within : float, default: 60
            The cone that is fitted, in degrees from +z.
        copol_angle : float, default: 0
            For ``"co"`` and ``"cross"``, the co-polar direction, in degrees from x.

        Returns
        -------
        PhaseCenter
        """
        return phase_center(self, resolve_one(component, copol_angle), within)

    def margin(
        self,
        mask: Mask,
        component: ComponentLike = "total",
        *,
        copol_angle: float = 0,
        quantity: str = "gain",
    ) -> Margin:
        """Return by how many dB the gain clears a mask against θ, over every φ.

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
        component = resolve_one(component, copol_angle)
        if is_axial_ratio(quantity):
            return margins.ratio_margin_of_pattern(for_hand(self, component), mask)
        return margins.margin_of_pattern(self, mask, component)

    def to_dataframe(
        self,
        basis: BasisLike = "circular",
        *,
        copol_angle: float = 0,
        phases: bool = False,
    ) -> Any:
        """Return a row for each direction, with the columns of `export`'s CSV.

        Parameters
        ----------
        basis : str or list of str, default: "circular"
            The components that get a column. Data without phase adds its own.
        copol_angle : float, default: 0
            For ``"co"`` and ``"cross"``, the co-polar direction, in degrees from x.
        phases : bool, default: False
            Whether to add each component's phase.

        Returns
        -------
        pandas.DataFrame
            It is a source again. pandas is the extra ``pandas``.
        """
        return as_dataframe(self, Columns([self], basis, copol_angle, phases))

    def __repr__(self) -> str:
        parts = [
            f"{len(self.theta)} rows",
            f"θ {self.theta.min():g}…{self.theta.max():g}°",
            f"φ {self.phi.min():g}…{self.phi.max():g}°",
            *([as_text(self.frequency)] if self.frequency else []),
            self.gain_type + (" over ground" if self.over_ground else ""),
            *self._provenance.steps,
            *(f"{name} = {value:g}" for name, value in self._parameters),
        ]
        name = f" {self.name!r}" if self.name else ""
        return f"<Pattern{name}: {', '.join(parts)}>"
