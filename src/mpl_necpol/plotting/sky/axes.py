"""The released import path of `SkyAxes`."""

from ..axes.sky import SkyAxes as SkyAxes
