"""Maps, integrals, interpolation and writers agree on which tables are spheres."""

import warnings

import numpy as np
import pytest
from support import fields
from support.checks import one_warning
from support.frames import on_rows

import mpl_necpol as necpol
from mpl_necpol.model.sampling.classify import classify

THETA, SIGNED, PHI = np.r_[0:181:5], np.r_[-180:181:5], np.r_[0:360:5]
GAUSS = np.degrees(np.arccos(np.polynomial.legendre.leggauss(20)[0]))
SPHERES = {
    "four planes": (SIGNED, [0, 45, 90, 135]),
    "four planes, by halves": (THETA, np.r_[0:361:45]),
    "four planes, to 360": (np.r_[0:361:5], [0, 45, 90, 135]),
    "six planes": (SIGNED, np.r_[0:180:30]),
    "four cones": ([0, 60, 120, 180], PHI),
    "four cones, signed": (np.r_[-180:181:60], np.r_[0:180:5]),
    "five cones": (np.r_[0:181:45], PHI),
    "coarse both ways": (np.r_[0:181:30], np.r_[0:360:60]),
    "gauss": (GAUSS, np.r_[0:360:10]),
    "sky of four planes": (np.r_[-90:91:5], [0, 45, 90, 135]),
    "sky of three cones": ([0, 45, 90], PHI),
}
CUTS = {
    "two planes": (SIGNED, [0, 90]),
    "two planes, by halves": (THETA, np.r_[0:361:90]),
    "three planes": (SIGNED, [0, 60, 120]),
    "three uneven planes": (SIGNED, [0, 45, 90]),
    "three cones": ([45, 90, 135], PHI),
    "cap of three cones": ([0, 3.5, 7], np.r_[0:360:2]),
    "equator and poles": ([0, 90, 180], PHI),
    "sky of three planes": (np.r_[-90:91:5], [0, 60, 120]),
    "sky of two cones": ([22.5, 67.5], PHI),
}
GAPPED = {
    "no cap": (np.r_[0, 30:181:5], PHI),
    "no belt": (np.r_[0:61:5, 100:181:5], PHI),
    "half": (THETA, [0, 45, 90, 135]),
}


def dipole(name, shuffled=False):
    """Return a short dipole along x, in dBi, on the angles of that name."""
    rows = np.reshape(np.meshgrid(*(SPHERES | CUTS | GAPPED)[name]), (2, -1))
    if shuffled:
        rows = np.random.default_rng(0).permutation(rows, axis=1)
    field = np.sqrt(1.5) * np.array(fields.x_dipole(*rows))
    return necpol.Pattern(
        *rows, *field, gain_type="gain", frequency=1e9, over_ground="sky" in name
    )


def works(function, *arguments, **keywords):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", necpol.NecPolWarning)
        try:
            return function(*arguments, **keywords) is not False
        except necpol.SelectionError:
            return False


def is_interpolated(pattern):
    theta = np.r_[1 : 90 if pattern.over_ground else 180 : 7]
    return not np.isnan(pattern.resampled(theta, np.r_[1:360:13]).gain()).any()


@pytest.mark.parametrize("shuffled", [False, True])
@pytest.mark.parametrize("name", SPHERES | CUTS | GAPPED)
def test_one_verdict_on_whether_a_table_is_a_sphere(name, shuffled, tmp_path):
    pattern = dipole(name, shuffled)
    verdicts = {
        works(pattern.directivity),
        works(pattern.average_gain),
        works(pattern.coverage, 0),
        works(is_interpolated, pattern),
        works(necpol.export, pattern, tmp_path / "a.ffd", to="hfss"),
        works(necpol.export, pattern, tmp_path / "a.uan", to="uan"),
    }
    assert verdicts == {name in SPHERES}
    kind = classify(pattern.theta, pattern.phi).kind
    assert kind == ("cuts" if name in CUTS else "grid")


@pytest.mark.parametrize("name", SPHERES | CUTS)
def test_pictures_take_the_same_tables_for_cuts(name):
    pattern = dipole(name)
    assert works(necpol.plot_map, pattern) == (name in SPHERES)
    if name in SPHERES:
        assert necpol.plot_sky(pattern).collections
    else:
        with one_warning("holds only"):
            necpol.plot_sky(pattern)


def test_four_planes_give_a_dipoles_directivity():
    pattern = dipole("four planes")
    assert pattern.directivity() == pytest.approx(1.761, abs=0.005)
    assert necpol.info(pattern)[0]["directivity_db"] == pattern.directivity()


def test_steps_over_45_degrees_give_rough_figures_and_say_so():
    pattern = dipole("four cones")
    with one_warning("steps of over 45°, so directivity is rough"):
        assert pattern.directivity() == pytest.approx(1.761, abs=0.3)
    with one_warning("coverage is rough"):
        pattern.coverage(0)
    assert "directivity_db" not in necpol.info(pattern)[0]
    assert pattern.envelope().max == pytest.approx(1.761, abs=0.001)
    with one_warning("an envelope is rough"):
        dipole("coarse both ways").envelope()


def test_coarse_steps_outside_a_cone_do_not_matter():
    rows = np.meshgrid([0, 5, 10, 20, 40, 90, 180], PHI)
    isotropic = necpol.Pattern(*rows, total_db=0, gain_type="gain")
    assert isotropic.coverage(0, within=40) == 1


def test_directions_on_a_spiral_are_scattered():
    index = np.arange(500)
    theta = np.degrees(np.arccos(1 - (index + 0.5) / 250))
    pattern = on_rows(fields.x_dipole, theta, 137.508 * index)
    for function in (necpol.Pattern.directivity, necpol.plot_map):
        with pytest.raises(necpol.SelectionError, match="scattered directions"):
            function(pattern)
