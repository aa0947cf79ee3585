"""S11, the efficiency, and every band of a sweep, against closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import fields
from support.checks import assert_text_is_clear, legend_texts, one_warning
from support.decks import solved
from support.marks import ieee, with_text

import mpl_necpol as necpol
from mpl_necpol import Band, SelectionError

MHZ = np.arange(1100, 1700.1, 2)
# The axial ratio is 3 dB where two equal fields are this far from quadrature.
EDGE_DEG = 2 * np.degrees(np.arctan(10 ** (3 / 20))) - 90


def two_hands(megahertz=MHZ):
    """Return crossed dipoles whose lag passes +90° at 1227 MHz, and −90° at 1575."""
    lag = np.interp(megahertz, [1137, 1317, 1395, 1755], [180, 0, 0, -180])
    pairs = zip(megahertz, np.exp(-1j * np.radians(lag)), strict=True)
    return [necpol.Pattern(0, 0, 1, y, frequency=1e6 * f, name="two") for f, y in pairs]


def resonator(centre=1400, name="Simulated", **keywords):
    """Return 50 Ω in series with 1 Ω for each MHz off the centre."""
    ohms = 50 + 1j * (MHZ - centre)
    return necpol.Run(1e6 * MHZ, impedance=ohms, name=name, **keywords)


def spans(ax):
    boxes = (
        patch.get_path().get_extents(patch.get_patch_transform())
        for patch in ax.patches
    )
    return np.array([box.intervalx for box in boxes])


def arrows(ax):
    return [one.get_offsets()[0, 0] for one in ax.collections]


RIGHT, LEFT = 1227 + EDGE_DEG * np.r_[-1, 1], 1575 + 2 * EDGE_DEG * np.r_[-1, 1]


def test_antenna_with_two_hands_has_both_bands():
    swept = necpol.sweep(two_hands())
    right, left = swept.axial_ratio_bands()
    assert right == Band(*(pytest.approx(1e6 * f, abs=4e3) for f in RIGHT), hand=1)
    assert left == Band(*(pytest.approx(1e6 * f, abs=4e3) for f in LEFT), hand=-1)
    assert swept.axial_ratio_band() == (left.low, left.high)


def test_neighbours_of_two_hands_are_no_one_band():
    right, left = necpol.sweep(two_hands(np.array([1227, 1575]))).axial_ratio_bands()
    assert (right.hand, right.open_low, right.open_high, left.hand) == (
        1,
        True,
        False,
        -1,
    )
    assert right.high < 1350e6 < 1450e6 < left.low


@pytest.mark.parametrize(
    ("basis", "bands"),
    [
        ("total", [RIGHT, LEFT]),
        ("circular", [RIGHT, LEFT]),
        ("right", [RIGHT]),
        ("lhcp", [LEFT]),
    ],
)
def test_only_the_basis_own_hand_is_shaded(basis, bands):
    ax = necpol.plot_sweep(two_hands(), quantity="axial_ratio", basis=basis)
    assert_allclose(spans(ax), bands, atol=0.004)
    assert legend_texts(ax)[-1].endswith(", RHCP" if basis == "right" else ", LHCP")
    assert not arrows(ax)


def test_band_that_is_only_the_sweep_is_shown_as_open():
    ax = necpol.plot_sweep(fields.sample("helix"), quantity="axial_ratio")
    assert legend_texts(ax) == ["Within 3 dB: <1196 to >1396 MHz"]
    assert arrows(ax) == [1196, 1396]
    ax.lines[0].remove()
    assert not [*ax.collections, *ax.patches]


def test_s11_is_negative_db_with_its_band():
    ax = necpol.plot_sweep(resonator(1401), quantity="s11", x_unit="GHz")
    off = MHZ - 1401
    assert_allclose(ax.lines[0].get_ydata(), 10 * np.log10(off**2 / (off**2 + 100**2)))
    assert_allclose(spans(ax), [1.401 + np.r_[-1, 1] / 30])
    assert (ax.get_ylabel(), ax.get_ylim()) == ("|S11| (dB)", (-45, 0))
    assert legend_texts(ax) == ["Below −10 dB: 1368–1434 MHz"]


def test_perfect_match_and_a_reflection_over_1_keep_the_range_sound():
    assert necpol.plot_sweep(resonator(), quantity="s11").get_ylim() == (-35, 0)
    run = necpol.Run([1e8, 2e8], impedance=[-2 + 5j, 40])
    assert necpol.plot_sweep(run, quantity="s11").get_ylim() == (-20, 1)


@pytest.mark.parametrize(
    ("quantity", "limit"),
    [("s11", -20 * np.log10(2)), ("swr", 3), ("return_loss", 6.0206)],
)
def test_limit_moves_the_band_and_its_line(quantity, limit):
    ax = necpol.plot_sweep(resonator(), quantity=quantity, limit=limit)
    assert_allclose(spans(ax), [1400 + np.r_[-100, 100] / 3**0.5], atol=1e-3)
    assert ax.lines[1].get_ydata()[0] == limit
    ax = necpol.plot_sweep(resonator(), quantity=quantity, limit=False)
    assert (len(ax.lines), len(ax.patches), ax.get_legend()) == (1, 0, None)


def test_limit_in_a_stack_goes_to_its_one_quantity():
    _, lower = necpol.plot_sweep(
        two_hands(), quantity=["gain", "axial_ratio"], limit=25
    )
    assert legend_texts(lower)[0].startswith("Within 25 dB")
    assert lower.get_ylim()[1] >= 25


@pytest.mark.parametrize(
    ("quantity", "limit", "cause"),
    [
        ("s11", 10, "limit=-10"),
        ("return_loss", -15, "limit=15"),
        ("swr", 0.5, "1 or more"),
        ("swr", "2", "limit is a number"),
        ("axial_ratio", -3, "0 or more"),
        ("gain", 3, "gain has no band"),
        (["swr", "axial_ratio"], 2, "for one quantity"),
    ],
)
def test_bad_limit_is_refused(quantity, limit, cause):
    with pytest.raises(SelectionError, match=cause):
        necpol.plot_sweep(necpol.sample("helix"), quantity=quantity, limit=limit)


def test_noisy_measurement_names_only_its_widest_band():
    ohms = 50 + 1j * (
        (MHZ - 1400) / 3 + np.random.default_rng(0).normal(0, 4, len(MHZ))
    )
    ax = necpol.plot_sweep(necpol.Run(1e6 * MHZ, impedance=ohms), quantity="s11")
    (text,) = legend_texts(ax)
    assert len(ax.patches) > 3
    assert text.endswith(f"MHz, and {len(ax.patches) - 1} more")


def simulated_and_measured(folder, z0=50):
    necpol.export(resonator(1450), path := folder / "vna.s1p", to="touchstone", z0=z0)
    return [resonator(1401), path]


def test_run_and_a_measured_file_share_a_sweep_each_with_its_band(tmp_path):
    ax = necpol.plot_sweep(simulated_and_measured(tmp_path), quantity="s11")
    assert_allclose(spans(ax), np.add.outer([1401, 1450], [-100 / 3, 100 / 3]))
    assert legend_texts(ax) == ["Simulated", "vna.s1p"]


def test_other_reference_warns_once_and_is_named(tmp_path):
    run, path = simulated_and_measured(tmp_path, z0=75)
    with one_warning("referred to 75 Ω"):
        upper, _ = necpol.plot_sweep([run, path], quantity=["s11", "swr"])
    assert_allclose(spans(upper)[1], 1450 + np.r_[-100, 100] / 3)
    assert "75 Ω line" in necpol.plot_sweep(path, quantity="s11", z0="file").get_title()
    assert necpol.plot_sweep(path, quantity="impedance").lines
    with one_warning("referred to 75 Ω"):
        necpol.datasheet(path)


@pytest.mark.parametrize("ground", ["", "GN 2 0 0 0 13 .005\n"])
def test_efficiency_is_the_printed_one_in_percent(ground):
    path = solved(
        f"CE\nGW 1 11 0 -.24 1 0 .24 1 .002\nGE 0\n{ground}LD 4 1 6 6 25 0\n"
        "EX 0 1 6 0 1 0\nFR 0 3 0 0 280 20\nRP 0 1 1 1000 0 0 0 0\nEN\n"
    )
    right = 100 - 2500 / necpol.load(path).impedance[:, 0].real
    for source in (path, necpol.read(path)):
        ax = necpol.plot_sweep(source, quantity="efficiency")
        assert_allclose(ax.lines[0].get_ydata(), right, atol=0.01)
        assert (
            ax.get_ylabel() == f"Efficiency{' without ground loss' * bool(ground)} (%)"
        )
        assert_text_is_clear(ax.figure)


@with_text
@ieee
@pytest.mark.parametrize("name", ["two_hands", "s11"])
def test_whole_bands(name, tmp_path):
    if name == "s11":
        return necpol.plot_sweep(
            simulated_and_measured(tmp_path), quantity="s11"
        ).figure
    return necpol.plot_sweep(two_hands(MHZ[:-55]), quantity="axial_ratio").figure
