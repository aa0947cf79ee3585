"""The released import path of `NecPolAxes`."""

from ..axes.polar import NecPolAxes as NecPolAxes
