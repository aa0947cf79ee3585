"""The released import path of `NecPolAxes`."""

from ..axes.polar.axes import NecPolAxes as NecPolAxes
