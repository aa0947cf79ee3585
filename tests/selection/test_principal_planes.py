"""``phi="E"`` and ``"H"``. A short dipole has a null in the first alone."""

import numpy as np
import pytest
from support import fields
from support.checks import legend_texts, one_warning

import mpl_necpol as necpol


def dipole(degrees, **keywords):
    along = np.cos(np.radians(degrees)), np.sin(np.radians(degrees)), 0.0
    return fields.pattern(fields.from_vector(along), **keywords)


@pytest.mark.parametrize(
    ("degrees", "e", "h"), [(0, 0, 90), (90, 90, 0), (-1, 0, 90), (136, 135, 45)]
)
def test_planes_follow_the_field(degrees, e, h):
    ax = necpol.plot(dipole(degrees), phi=["E", "h"])
    assert legend_texts(ax) == [f"E-plane (φ = {e}°)", f"H-plane (φ = {h}°)"]
    assert np.ptp(ax.lines[1].get_ydata()) < 0.01
    assert ax.lines[0].get_ydata().min() < -30
    assert dipole(degrees).cut(phi="E").phi == e


def test_planes_are_settled_on_the_first_source_that_tells():
    along_y = dipole(90, name="Simulated")
    measured = necpol.Pattern(along_y.theta, along_y.phi, total_db=along_y.total_db)
    ax = necpol.plot([measured, fields.helix(), along_y], phi="E", normalize="each")
    assert "E-plane (φ = 90°)" in ax.get_title()
    upper, _ = necpol.plot_difference(measured, along_y, phi="H")
    assert "H-plane (φ = 0°)" in upper.get_title()
    assert necpol.compare(measured, along_y, phi="E").rms < 1e-6


def test_planes_lie_about_the_boresight():
    upright = fields.pattern(fields.z_dipole)
    with pytest.raises(necpol.SelectionError, match=r"no field along \+z.*boresight="):
        necpol.plot(upright, phi="E")
    e, h = necpol.plot(upright, phi=["E", "H"], boresight="+x").lines
    assert np.ptp(h.get_ydata()) < 0.01 < 30 < -e.get_ydata().min()
    with one_warning("6.0 dB under its peak along"):
        necpol.plot(fields.pattern(fields.from_vector((1, 0, 3**0.5))), phi=["E", "H"])


def test_sweep_takes_them_too():
    band = [dipole(90, frequency=hertz, name="a") for hertz in (1e9, 2e9)]
    width = necpol.plot_sweep(band, quantity="beamwidth", phi="E").lines[0].get_ydata()
    assert width == pytest.approx([90, 90], abs=0.3)
    gain = necpol.plot_sweep(band, theta=60, phi="E").lines[0].get_ydata()
    assert gain == pytest.approx([-6.02, -6.02], abs=0.01)


def test_antenna_without_them_is_told_why():
    with pytest.raises(necpol.SelectionError, match=r"axial ratio .* is 0\.8 dB"):
        necpol.plot(fields.helix(), phi="E")
    with pytest.raises(necpol.SelectionError, match="no phases"):
        necpol.plot(necpol.Pattern([0, 10, 20], 0, total_db=0), phi="H")


def test_plane_loses_its_name_if_another_sources_field_lies_across():
    assert "E-plane" in necpol.plot([dipole(0), dipole(5)], phi="E").get_title()
    title = necpol.plot([dipole(90), dipole(0)], phi="E").get_title()
    assert title == "Relative level (dB), φ = 90°"
