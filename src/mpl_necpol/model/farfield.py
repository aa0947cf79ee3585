"""What a pattern, a cut, a sweep and a point share: samples of a far field."""

import copy
from collections.abc import Callable, Mapping
from dataclasses import FrozenInstanceError
from types import MappingProxyType
from typing import Any, Generic, TypedDict, TypeVar

import numpy as np

from ..errors import SelectionError
from .arrays import Complexes, Flags, Floats, Indices
from .geometry.directions import fold, unit_vectors
from .polarization import vectors
from .polarization.components import (
    BASIS_OF,
    TOTAL,
    Component,
    ComponentLike,
    resolve_one,
)
from .provenance import ParameterValues, Provenance

Real = TypeVar("Real")
Complex = TypeVar("Complex")
Integer = TypeVar("Integer")

# Angles are rounded to 1e-6°, which must not sink a direction on the horizon.
_ON_HORIZON = 1e-7


class FarField(Generic[Real, Complex, Integer]):
    """Frozen samples of a far field, on the θ̂ and φ̂ of their own angles."""

    theta: Any
    phi: Any
    e_theta: Any
    e_phi: Any
    total_db: Any
    gains: Mapping[str, Any]
    frequency: Any
    gain_type: str
    over_ground: bool
    name: str | None
    metadata: dict[str, Any]
    # Pickles of the first release lack these.
    case: int = 0
    axial_ratio_db: Any = None
    _provenance = Provenance()
    # Where a turn has carried the zenith, once that is no longer +z.
    _zenith: tuple[float, float, float] | None = None
    # Whether Eθ and Eφ are right only up to a phase that they share.
    # Text says why, where the cause is not interpolation.
    _phase_lost: bool | str = False
    # The gains without phase that a turn could not carry along.
    _gains_lost: tuple[str, ...] = ()
    # Whether the levels are a solver's own. Older pickles don't say.
    _noise_free: bool | None = None
    # Whether a real ground has absorbed some of the power. NEC counts that as radiated,
    # in its efficiency and in its directive gain.
    _has_ground_loss: bool | None = None
    # Whether the file heads its gains dBic, though it lacks one hand or both.
    _is_dbic: bool = False
    # Its line in the file, which keeps the tables of several cases in their order.
    _line: int = 0
    # The exp(−jkR)/R that the fields hold, where the file states a range R.
    _range_factor: complex = 1
    _parameters: ParameterValues = ()
    # Where a compass has north: formats that hold bearings count them from +x.
    _north: str = "+y"

    def __setattr__(self, name: str, value: object) -> None:
        raise FrozenInstanceError(f"a {type(self).__name__} cannot be changed")

    def __delattr__(self, name: str) -> None:
        raise FrozenInstanceError(f"a {type(self).__name__} cannot be changed")

    def __setstate__(self, state: dict[str, Any]) -> None:
        for value in (*state.values(), *state.get("gains", {}).values()):
            if type(value) is np.ndarray:
                value.setflags(write=False)
        vars(self).update(
            state,
            gains=dict(state["gains"]),
            metadata={
                key: _unshared(value) for key, value in state["metadata"].items()
            },
        )

    @property
    def parameters(self) -> Mapping[str, float]:
        """The numbers that tell it from the others of a study, by name; read-only."""
        return MappingProxyType(dict(self._parameters))

    def gain(
        self, component: ComponentLike = "total", *, copol_angle: float = 0
    ) -> Real:
        """Return the gain in dB: the total, times the component's share of the power.

        Parameters
        ----------
        component : str or Polarization, default: "total"
            One component of a basis, such as ``"right"`` or ``"theta"``.
        copol_angle : float, default: 0
            For ``"co"`` and ``"cross"``, the co-polar direction, in degrees from x.

        Returns
        -------
        numpy.ndarray or float
            ``-inf`` for no field; NaN under the ground.
        """
        gain = self._gain(resolve_one(component, copol_angle))
        return self._result(np.where(below_horizon(self), np.nan, gain))  # type: ignore[no-any-return]

    def field(self, component: ComponentLike, *, copol_angle: float = 0) -> Complex:
        """Return one component's complex field, in the file's own unit.

        Parameters
        ----------
        component : str or Polarization
            One component of a basis. The total has no single phase.
        copol_angle : float, default: 0
            For ``"co"`` and ``"cross"``, the co-polar direction, in degrees from x.

        Returns
        -------
        numpy.ndarray or complex
        """
        component = resolve_one(component, copol_angle)
        if component == TOTAL:
            raise SelectionError(
                "the total has no single field or phase; choose a component: "
                + ", ".join(BASIS_OF)
            )
        self._fields(f"{component.name} field")
        if isinstance(self._phase_lost, str):
            raise SelectionError(
                f"{display_name(self)} has no {component.name} field: "
                f"{self._phase_lost}"
            )
        if self._phase_lost:
            raise SelectionError(
                f"{display_name(self)} has no {component.name} field here: its phase "
                "turns too fast between the samples to be interpolated, as it does far "
                "from the origin. Gains, hand and axial ratio are unharmed. For the "
                "phase, use finer steps, or first bring the antenna to the origin with "
                "moved()"
            )
        return self._result(component.project(self))  # type: ignore[no-any-return]

    def axial_ratio(self) -> Real:
        """Return the axial ratio in dB.

        Returns
        -------
        numpy.ndarray or float
            0 for circular, ``inf`` for linear (minor/major < 1e-4), NaN for no field.
        """
        if self.axial_ratio_db is not None:
            return self._result(np.array(self.axial_ratio_db))  # type: ignore[no-any-return]
        if self.e_theta is None and {"major", "minor"} <= self.gains.keys():
            with np.errstate(invalid="ignore"):
                ratio = 10 ** ((self.gains["minor"] - self.gains["major"]) / 20)
            ratio = np.where(ratio < vectors.LINEAR_RATIO, 0.0, ratio)
        else:
            ratio = np.abs(self._ellipticity("axial ratio"))
        return self._result(0.0 - vectors.decibels(ratio))  # type: ignore[no-any-return]

    def tilt(self) -> Real:
        """Return the major axis's angle from θ̂ towards φ̂, as NEC prints it.

        Returns
        -------
        numpy.ndarray or float
            Degrees, in −90…90; NaN for no field.
        """
        radians = vectors.tilt_radians(*self._fields("tilt"))
        return self._result(np.degrees(radians))  # type: ignore[no-any-return]

    def handedness(self) -> Integer:
        """Return the IEEE sense of rotation.

        Returns
        -------
        numpy.ndarray or int
            +1 for right, −1 for left, 0 for linear or no field.
        """
        sign = np.sign(np.nan_to_num(self._ellipticity("handedness")))
        return self._result(sign.astype(int))  # type: ignore[no-any-return]

    def _result(self, values: Any) -> Any:
        return values

    def _fields(self, wanted: str) -> vectors.Pair:
        if self.e_theta is None:
            raise self._lacks(wanted)
        return np.asarray(self.e_theta), np.asarray(self.e_phi)

    def _gain(self, component: Component) -> Any:
        if self._is_dbic and component.basis == "matched":  # which needs both hands
            raise self._lacks(f"gain of {component.spelling}")
        if self.e_theta is None or not component.has_field:
            if (gain := component.from_gains(self._gain)) is not None:
                return gain
            if component.copol_angle:
                raise self._lacks("other copol_angle")
            name = "total" if is_either_hand(self, component) else component.name
            gain = {**self.gains, "total": self.total_db}.get(name)
            if gain is None:
                raise self._lacks(f"{component.name} gain")
            return gain
        length = vectors.magnitude(self.e_theta, self.e_phi)
        part = np.abs(component.project(self))
        return self.total_db + vectors.decibels(part / np.where(length, length, 1))

    def _ellipticity(self, wanted: str) -> Floats:
        if self.e_theta is None and {"left", "right"} <= self.gains.keys():
            left, right = (10 ** (self.gains[hand] / 20) for hand in ("left", "right"))
        else:
            left, right = map(np.abs, vectors.to_circular(*self._fields(wanted)))
        return vectors.ellipticity(np.asarray(left), np.asarray(right))

    def _lacks(self, wanted: str) -> SelectionError:
        present = [*([] if self.total_db is None else ["total"]), *self.gains]
        turned = (
            f", and the {' and '.join(self._gains_lost)} gains depend on the axes, so "
            "they cannot be turned without them"
        )
        if not present:
            return SelectionError(
                f"{display_name(self)} has no {wanted}: it holds only an axial ratio, "
                "which plot_cartesian(source, quantity='axial_ratio') draws, or "
                "plot_sweep(source, quantity='axial_ratio')"
            )
        return SelectionError(
            f"{display_name(self)} has no {wanted}: it holds gains without phases"
            f"{turned if self._gains_lost else ''}. "
            f"Choose from the gains it has: {', '.join(present)}"
            + ". A column of it is read if it is headed dB and holds numbers"
            * (wanted == "axial ratio")
        )


AnyField = FarField[Any, Any, Any]
ArrayField = FarField[Floats, Complexes, Indices]
Kind = TypeVar("Kind", bound=AnyField)
# Whatever can index an array's first axis.
Rows = int | Indices | Flags


class Values(TypedDict):
    """The attributes that have a value for each sample, but for the angles."""

    e_theta: Any
    e_phi: Any
    total_db: Any
    gains: dict[str, Any]
    axial_ratio_db: Any


def _unshared(value: Any) -> Any:
    """Return a piece of metadata that is shared with no other holder."""
    if isinstance(value, (str, float, int)):
        return value
    if type(value) is tuple and all(type(item) is complex for item in value):
        return value  # NEC's impedances: to copy them takes a tenth of a reading
    try:
        return copy.deepcopy(value)
    except (TypeError, copy.Error):
        return value  # such as an open file


def display_name(field: AnyField) -> str:
    """Return what a message calls the data."""
    return field.name or "the pattern"


def zenith(field: AnyField) -> Floats | None:
    """Return the unit vector that points up from the ground, or None in free space."""
    up = (0.0, 0.0, 1.0) if field.over_ground else field._zenith
    return None if up is None else np.array(up)


def is_buried(field: AnyField, theta: Floats, phi: Floats) -> Flags:
    """Return which of any directions are under a field's ground."""
    if field.over_ground:
        return fold(theta + 0 * phi, 0.0).theta > 90
    if field._zenith is None:
        return np.zeros(np.broadcast(theta, phi).shape, bool)
    return unit_vectors(theta, phi) @ field._zenith < -_ON_HORIZON


def below_horizon(field: AnyField) -> Flags:
    """Return which samples are under the ground, where a solver's rows mean nothing."""
    return is_buried(field, field.theta, field.phi)


def has_phase(field: AnyField) -> bool:
    """Return whether `e_theta` and `e_phi` hold true phases."""
    return field.e_theta is not None and not field._phase_lost


def is_either_hand(field: AnyField, component: Component) -> bool:
    """Return whether a gain in dBic stands for a hand, since it names none."""
    return field._is_dbic and not field.gains and component.name in ("left", "right")


def has_gain(field: AnyField) -> bool:
    """Return whether there is more than an axial ratio."""
    return field.total_db is not None or bool(field.gains)


def is_noise_free(field: AnyField) -> bool:
    """Return whether a solver computed the levels, so that any ripple is real."""
    if field._noise_free is None:
        return "engine" in field.metadata  # which NEC's patterns have always had
    return field._noise_free


def is_from_nec(field: AnyField) -> bool:
    """Return whether NEC computed it, so that advice on a deck's cards applies."""
    # Only NEC's reader keeps a table's line, and not every report names its engine.
    return field._line > 0 or "NEC" in str(field.metadata.get("engine")).upper()


def if_known(values: Callable[[], Real]) -> Real | None:
    """Return some values, or None if data without phase lacks them."""
    try:
        return values()
    except SelectionError:
        return None


def level(field: AnyField) -> Floats:
    """Return the total gain or, where the data has none, its strongest component.

    An axial ratio alone counts as 0 dB.
    """
    if not has_gain(field):
        return np.where(has_value(field) & ~below_horizon(field), 0.0, np.nan)
    names = ["total"] if field.total_db is not None else field.gains
    return np.fmax.reduce([field.gain(name) for name in names])  # type: ignore[no-any-return]


def has_value(field: AnyField) -> Flags:
    """Return which samples have some gain, or an axial ratio."""
    arrays = field.total_db, *field.gains.values(), field.axial_ratio_db
    gains = [gain for gain in arrays if gain is not None]
    return ~np.isnan(np.fmax.reduce(gains))  # type: ignore[no-any-return]


def build(kind: type[Kind], like: AnyField | None, /, **attributes: Any) -> Kind:
    """Return a `kind` with the attributes of `like` and those given, unchecked."""
    made = object.__new__(kind)
    made.__setstate__(attributes if like is None else vars(like) | attributes)
    return made


def adopt(kind: type[Kind], /, **attributes: Any) -> Kind:
    """Return what `build` does, faster, from read-only arrays and unshared dicts."""
    made = object.__new__(kind)
    object.__setattr__(made, "__dict__", attributes)
    return made


def provenance(field: AnyField) -> Provenance:
    """Return where some samples came from."""
    return field._provenance


def derived(field: Kind, step: str, /, **attributes: Any) -> Kind:
    """Return a changed copy, unchecked, whose label will say `step`."""
    after = field._provenance._replace(steps=(*field._provenance.steps, step))
    return build(type(field), field, **attributes, _provenance=after)


def map_values(function: Callable[..., Any], *fields: AnyField) -> Values:
    """Return a function of each array of values, for those that all the fields have.

    It is called with one array from each field.
    """

    def mapped(arrays: list[Any]) -> Any:
        return None if any(array is None for array in arrays) else function(*arrays)

    return {
        "e_theta": mapped([field.e_theta for field in fields]),
        "e_phi": mapped([field.e_phi for field in fields]),
        "total_db": mapped([field.total_db for field in fields]),
        "axial_ratio_db": mapped([field.axial_ratio_db for field in fields]),
        "gains": {
            name: function(*(field.gains[name] for field in fields))
            for name in fields[0].gains
            if all(name in field.gains for field in fields)
        },
    }


def take_rows(field: Kind, rows: Rows) -> Kind:
    """Return some rows of a table, with their angles as they are."""
    values = map_values(lambda array: array[rows], field)
    return build(
        type(field), field, theta=field.theta[rows], phi=field.phi[rows], **values
    )


def blank_rows(field: Kind, rows: Flags) -> Kind:
    """Return a table with NaN for every value of some rows."""
    if not rows.any():
        return field
    values = map_values(lambda array: np.where(rows, np.nan, array), field)
    return build(type(field), field, **values)


def select_rows(
    kind: type[Kind],
    field: AnyField,
    rows: Rows,
    theta: Any,
    phi: Any,
    /,
    **attributes: Any,
) -> Kind:
    """Return some rows as a `kind`, with their directions written as (θ, φ).

    The fields are put on the axes of those angles: past a pole both axes reverse, and
    on a pole they turn with φ.
    """

    def taken(values: Any) -> Any:
        return np.broadcast_to(values, np.broadcast(field.theta, field.phi).shape)[rows]

    old, new = fold(taken(field.theta), taken(field.phi)), fold(theta, phi)
    turn = np.where(old.theta == 0, 1, -1) * old.on_pole * (new.phi - old.phi)
    half_turn = np.abs(turn) == 180
    sign = np.where(old.flipped ^ new.flipped ^ half_turn, -1, 1)
    turn = np.where(half_turn, 0, turn)

    e_theta = e_phi = None
    if field.e_theta is not None:
        pair = sign * field.e_theta[rows], sign * field.e_phi[rows]
        e_theta, e_phi = vectors.rotate(*pair, np.radians(turn))
    # Without phases, a gain on axes that have turned is unknown.
    gains = {
        name: np.where((turn != 0) & Component(name).turns_at_pole, np.nan, gain[rows])
        for name, gain in field.gains.items()
    }
    total_db, ratio = (
        None if db is None else db[rows]
        for db in (field.total_db, field.axial_ratio_db)
    )
    values = Values(
        e_theta=e_theta,
        e_phi=e_phi,
        total_db=total_db,
        gains=gains,
        axial_ratio_db=ratio,
    )
    return build(kind, field, theta=theta, phi=phi, **values, **attributes)
