"""Antennas whose far field is known in closed form. Angles are in degrees."""

import functools

import numpy as np

import mpl_necpol as necpol

SPELLINGS = {
    "usual": (np.arange(0, 181, 5), np.arange(0, 356, 5)),
    "4nec2": (np.arange(-180, 1, 5), np.arange(0, 361, 5)),
    "signed": (np.arange(-180, 181, 5), np.arange(0, 176, 5)),
    "past-180": (np.arange(0, 361, 5), np.arange(-90, 86, 5)),
}


def from_vector(vector):
    """Return the field of short dipoles along x, y and z, with complex currents."""

    def field(theta, phi):
        t, p = np.radians(theta), np.radians(phi)
        x, y, z = vector
        e_theta = (x * np.cos(p) + y * np.sin(p)) * np.cos(t) - z * np.sin(t)
        return e_theta + 0j, y * np.cos(p) - x * np.sin(p) + 0j * t

    return field


x_dipole = from_vector((1, 0, 0))
z_dipole = from_vector((0, 0, 1))
# With exp(+jωt), y lagging x turns x towards y: right-hand along +z.
crossed_dipoles = from_vector((1, -1j, 0))
lopsided = from_vector((1, 0.3 - 0.6j, 0.5 + 0.4j))


def huygens(theta, phi):
    t, p = np.radians(theta), np.radians(phi)
    return (1 + np.cos(t)) * np.cos(p) + 0j, -(1 + np.cos(t)) * np.sin(p) + 0j


def unit_vector(theta, phi):
    t, p = np.radians(theta), np.radians(phi)
    return np.stack(
        np.broadcast_arrays(np.sin(t) * np.cos(p), np.sin(t) * np.sin(p), np.cos(t)), -1
    )


def beam(towards_theta=40, towards_phi=60):
    def field(theta, phi):
        cosine = unit_vector(theta, phi) @ unit_vector(towards_theta, towards_phi)
        e_theta, e_phi = crossed_dipoles(theta, phi)
        size = np.exp(8 * (cosine - 1)) / np.hypot(abs(e_theta), abs(e_phi))
        return size * e_theta, size * e_phi

    return field


def pattern(field, theta=None, phi=None, **keywords):
    """Return a field on a grid, by default the whole sphere at 5°."""
    theta = SPELLINGS["usual"][0] if theta is None else theta
    phi = SPELLINGS["usual"][1] if phi is None else phi
    theta, phi = np.meshgrid(theta, phi)
    return necpol.Pattern(theta, phi, *field(theta, phi), **keywords)


def band(count):
    """Return one source at many frequencies, whose beam leans further at each."""
    return [
        pattern(
            beam(20 * i / count, 0),
            phi=[0, 180],
            frequency=1e9 + 1e7 * i,
            name="a.out",
            gain_type="gain",
        )
        for i in range(count)
    ]


@functools.cache
def sample(name):
    return necpol.read(necpol.sample(name))


def helix():
    """Return the helix sample at 1296 MHz."""
    return sample("helix")[2]


def chamber(path):
    """Write two noisy planes of the helix, at three frequencies that are 0.1% off."""
    noise, rows = np.random.default_rng(0), []
    for table in sample("helix")[1:4]:
        for phi in (0, 90):
            cut = table.cut(phi=phi)
            right = cut.gain("right") - 0.7 + noise.normal(0, 0.3, cut.angle.size)
            left = cut.gain("left") + 2 + noise.normal(0, 0.6, cut.angle.size)
            fixed = np.broadcast_arrays(table.frequency * 1.001e-6, phi, cut.angle)
            rows.append(np.c_[*fixed, right, left])
    header = "Frequency (MHz),Phi (deg),Theta (deg),RHCP gain (dBic),LHCP gain (dBic)"
    np.savetxt(path, np.concatenate(rows), "%.3f", ",", header=header, comments="")
    return path
