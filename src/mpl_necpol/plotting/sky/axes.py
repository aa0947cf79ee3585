"""The released import path of `SkyAxes`."""

from ..axes.sky.axes import SkyAxes as SkyAxes
