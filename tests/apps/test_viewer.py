"""The viewer, worked by mouse and key events, and by saving its file."""

import gc
import io
import os
import sys
import tempfile
import weakref

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.backend_bases import (
    CloseEvent,
    FigureCanvasBase,
    KeyEvent,
    MouseEvent,
    TimerBase,
)
from support.checks import assert_text_is_clear, assert_whole_when_tight, legend_texts
from support.decks import deck_text, solved
from support.outside import nec2c

import mpl_necpol as necpol
from mpl_necpol.cli import main
from mpl_necpol.solvers import running


class Timer(TimerBase):
    """Agg has no event loop, so a test ticks by itself."""

    is_running = False

    def _timer_start(self):
        self.is_running = True

    def _timer_stop(self):
        self.is_running = False


@pytest.fixture(autouse=True)
def timers(monkeypatch):
    made = []

    def new_timer(canvas, interval):
        made.append(Timer(interval))
        return made[-1]

    monkeypatch.setattr(FigureCanvasBase, "new_timer", new_timer)
    # A window puts a draw off, and Agg would make each at once.
    monkeypatch.setattr(FigureCanvasBase, "draw_idle", lambda canvas: None)
    return made


@pytest.fixture
def tick(timers):
    def tick(times=1):
        for timer in timers * times:
            for function, args, kwargs in timer.callbacks * timer.is_running:
                function(*args, **kwargs)

    return tick


@pytest.fixture
def settle(tick):
    def settle(viewer):
        tick(2)
        while viewer.message == "Solving…":
            tick()

    return settle


def press(viewer, *keys, at=(0, 0)):
    for key in keys:
        event = KeyEvent("key_press_event", viewer.figure.canvas, key, *at)
        viewer.figure.canvas.callbacks.process(event.name, event)


def mouse(viewer, *points):
    canvas = viewer.figure.canvas
    names = ["button_press", *["motion_notify"] * len(points[1:]), "button_release"]
    for name, point in zip(names, [*points, points[-1]], strict=True):
        event = MouseEvent(f"{name}_event", canvas, *point, button=1)
        canvas.callbacks.process(event.name, event)


def text_of(viewer, start):
    shown = (t for ax in viewer.figure.axes if ax.get_visible() for t in ax.texts)
    return next((one for one in shown if one.get_text().startswith(start)), None)


def click(viewer, label):
    viewer.figure.canvas.draw()
    mouse(viewer, text_of(viewer, label).get_window_extent().get_points().mean(0))


def drag(viewer, label, *fractions):
    along = text_of(viewer, label).axes.transAxes
    mouse(viewer, *(along.transform((0.005 + 0.99 * f, 0.5)) for f in fractions))


def split(viewer):
    lines = viewer.ax.lines
    grey = [line for line in lines if line.get_color() == "0.65"]
    return [line for line in lines if line not in grey], grey


def assert_shows(lines, source, **selection):
    wanted = necpol.plot(source, **selection)
    assert len(lines) == len(wanted.lines)
    for line, other in zip(lines, wanted.lines, strict=True):
        np.testing.assert_array_equal(line.get_xydata(), other.get_xydata())
    plt.close(wanted.figure)


def grid(hertz, gain=0, **more):
    """Return a table whose level tells its frequency and each direction."""
    theta, phi = (one.ravel() for one in np.mgrid[0:181:30, 0:360:45])
    level = gain - theta / 10 - np.sin(np.radians(theta)) * phi / 100
    return necpol.Pattern(theta, phi, total_db=level, frequency=hertz, name="g", **more)


GRIDS = [grid(1e8, 1), grid(2e8, 2), grid(3e8, 3)]


def table(gain, megahertz=(100,), phi=(0,)):
    rows = (
        f"{f},{theta},{p},{gain + f / 100 - theta / 10 - p / 90}\n"
        for f in megahertz
        for p in phi
        for theta in range(0, 91, 15)
    )
    return "Frequency (MHz),Theta (deg),Phi (deg),Gain (dBi)\n" + "".join(rows)


def dipole(half=0.25, cards="FR 0 1 0 0 300 0\nRP 0 19 1 1000 0 0 10 0"):
    return (
        f"CE\nGW 1 11 0 0 -{half} 0 0 {half} .001\nGE 0\nEX 0 1 6 0 1 0\n{cards}\nEN\n"
    )


def peaks(viewer):
    return [[round(np.nanmax(x.get_ydata()), 2) for x in one] for one in split(viewer)]


def test_sliders_step_through_what_the_data_has():
    viewer = necpol.view(GRIDS)
    assert_shows(viewer.ax.lines, GRIDS[1], phi=0)
    drag(viewer, "Frequency", 0.5, 0.1, 1)
    assert_shows(viewer.ax.lines, GRIDS[2], phi=0)
    drag(viewer, "Plane", 2 / 7)
    assert_shows(viewer.ax.lines, GRIDS[2], phi=90)
    assert "300 MHz" in viewer.ax.get_title()
    assert text_of(viewer, "90°")
    assert text_of(viewer, "Case") is None
    click(viewer, "cone")
    drag(viewer, "Cone", 0)
    assert_shows(viewer.ax.lines, GRIDS[2], theta=30)
    assert viewer.ax.get_angles() == "phi"
    click(viewer, "plane")
    assert_shows(viewer.ax.lines, GRIDS[2], phi=90)
    assert viewer.ax.get_angles() == "theta"


def test_keys_do_the_same_and_stop_at_the_ends():
    viewer = necpol.view(GRIDS)
    press(viewer, "left", "left", "up", "up", "down", "n")
    assert_shows(viewer.ax.lines, GRIDS[0], phi=45)
    press(viewer, "right", "x", "up", "d")
    assert_shows(viewer.ax.lines, GRIDS[1], theta=120)
    press(viewer, "l", "k", at=viewer.ax.bbox.get_points().mean(0))
    assert (viewer.ax.get_rscale(), viewer.ax.get_xscale()) == ("arrl", "linear")
    press(viewer, "q")
    assert not plt.get_fignums()


def test_buttons_choose_basis_and_scale():
    helix = necpol.read(necpol.sample("helix"))
    viewer = necpol.view(helix, frequency="1296 MHz", basis="right", metrics=True)
    click(viewer, "circular")
    click(viewer, "ARRL")
    assert legend_texts(viewer.ax) == ["RHCP", "LHCP"]
    assert viewer.ax.get_rscale() == "arrl"
    assert_text_is_clear(viewer.figure)
    viewer.set(metrics=False)
    click(viewer, "RHCP")
    assert_shows(viewer.ax.lines, helix, frequency="1296 MHz", basis="right")


def test_control_that_asks_too_much_goes_back_with_a_message():
    viewer = necpol.view(GRIDS)
    click(viewer, "circular")
    assert "without phases" in viewer.message
    assert_shows(viewer.ax.lines, GRIDS[1])
    assert viewer._controls.basis.widget.value_selected == "total"
    press(viewer, "right")
    assert viewer.message == ""


@pytest.mark.parametrize(
    "bad",
    [{"frequency": 5e8}, {"phi": 7}, {"case": 1}, {"scale": "log"}, {"angles": "x"}],
)
def test_what_cannot_be_shown_raises_and_changes_nothing(bad):
    with pytest.raises(necpol.SelectionError):
        necpol.view(GRIDS, **bad)
    assert not plt.get_fignums()
    viewer = necpol.view(GRIDS, phi=45)
    with pytest.raises(necpol.SelectionError):
        viewer.set(**bad)
    press(viewer, "right")
    assert_shows(viewer.ax.lines, GRIDS[2], phi=45)


def test_key_passes_over_a_basis_that_the_data_lacks():
    hands = {"left": GRIDS[0].total_db - 10, "right": GRIDS[0].total_db - 0.46}
    viewer = necpol.view(GRIDS[0].replace(gains=hands))
    press(viewer, "b")
    assert legend_texts(viewer.ax) == ["RHCP", "LHCP"]


def test_mistaken_calls_are_refused(file_of):
    with pytest.raises(TypeError, match="no keyword 'frequncy'"):
        necpol.view(GRIDS, frequncy=1e8)
    with pytest.raises(necpol.NecPolError, match="watch needs the path"):
        necpol.view(GRIDS, watch=True)
    with pytest.raises(necpol.NecPolError, match="sphere is for a NEC deck"):
        necpol.view(file_of(table(0)), sphere=5)
    with pytest.raises(FileNotFoundError):
        necpol.view("none.nec", sphere=5, watch=True)


@pytest.mark.parametrize(
    "selection",
    [
        {"phi": [0, 90], "frequency": "all"},
        {"phi": "all", "frequency": 1e8},
        {"elevation": 30, "table": 2, "normalize": True},
        {"boresight": "+x", "phi": 90, "frequency": 3e8},
        {"phi": 10, "interpolate": True, "frequency": 3e8},
    ],
)
@pytest.mark.filterwarnings("ignore:.*(coarse|steps)")
def test_set_draws_what_plot_does_and_the_controls_go_on(selection):
    viewer = necpol.view(GRIDS)
    viewer.set(**selection)
    assert_shows(viewer.ax.lines, GRIDS, **selection)
    before = viewer.ax.get_title()
    press(viewer, "up")
    assert viewer.ax.get_title() != before
    press(viewer, "left", "right", "x")
    assert len(viewer.ax.lines) == 1


def test_users_line_and_limits_stay():
    viewer = necpol.view(GRIDS)
    (own,) = viewer.ax.plot([0, 1], [0, 0], "k")
    viewer.ax.set_rlim(-12, 7)
    press(viewer, "right", "x")
    assert own in viewer.ax.lines
    assert viewer.ax.get_ylim() == (-12, 7)


def test_cases_have_a_slider_and_no_warning():
    viewer = necpol.view(path := solved("two-antennas"), frequency=3e8)
    assert peaks(viewer) == [[2.39], []]
    drag(viewer, "Case", 1)
    assert_shows(viewer.ax.lines, path, case=1, frequency=3e8)
    assert text_of(viewer, "Plane") is None
    assert text_of(viewer, "cone") is None


def test_other_frequency_gets_its_nearest_cut_and_the_first_comes_back():
    lone = GRIDS[2].cut(phi=90)
    lone = necpol.Pattern(lone.theta, lone.phi, total_db=lone.gain(), frequency=3e8)
    viewer = necpol.view([GRIDS[1].replace(name=None), lone], frequency=2e8, phi=45)
    press(viewer, "right")
    assert_shows(viewer.ax.lines, lone)
    press(viewer, "left")
    assert_shows(viewer.ax.lines, GRIDS[1], phi=45)


def test_tables_without_a_frequency_are_steps():
    tables = [grid(None, gain) for gain in (1, 2, 3)]
    viewer = necpol.view(tables)
    assert peaks(viewer) == [[2], []]
    drag(viewer, "Table", 1)
    assert peaks(viewer) == [[3], []]


def test_plane_over_ground_is_a_half_disc_each_time():
    viewer = necpol.view(solved("yagi-10m"))
    spans = []
    for _ in range(3):
        spans.append(round(np.degrees(np.ptp(viewer.ax.get_xlim()))))
        assert_text_is_clear(viewer.figure)
        press(viewer, "x")
    assert spans == [180, 360, 180]


def test_controls_and_message_are_whole_in_a_tight_box():
    viewer = necpol.view(GRIDS)
    click(viewer, "circular")
    assert viewer.message
    assert_whole_when_tight(viewer.figure)


def test_controls_redraw(monkeypatch):
    viewer, draws = necpol.view(GRIDS), []
    monkeypatch.setattr(FigureCanvasBase, "draw_idle", lambda canvas: draws.append(1))
    press(viewer, "right")
    assert draws


def test_viewer_lives_as_long_as_its_figure(timers):
    viewer = weakref.ref(necpol.view(GRIDS))
    gc.collect()
    press(viewer(), "right")
    assert peaks(viewer()) == [[3], []]
    plt.close("all")
    timers.clear()
    gc.collect()
    assert viewer() is None


def test_stream_is_read_once_and_reload_keeps_it():
    viewer = necpol.view(io.StringIO(table(5)))
    viewer.reload()
    assert (peaks(viewer), viewer.message) == ([[6], [6]], "")


def test_saving_redraws_with_the_last_curve_in_grey(file_of, tick, monkeypatch):
    path = file_of(table(5, (100, 200)), "a.csv")
    monkeypatch.chdir(path.parent)
    viewer = necpol.view("a.csv", watch=True, frequency=1e8)
    monkeypatch.chdir("..")
    tick(3)
    assert peaks(viewer) == [[6], []]
    path.write_text(table(10, (100, 200)))
    tick(5)
    assert peaks(viewer) == [[11], [6]]
    assert legend_texts(viewer.ax)[1:] == ["Before"]
    press(viewer, "right")
    assert peaks(viewer) == [[12], [7]]
    # By rename, with the same size and time.
    os.utime(new := file_of(table(20, (100, 200))), ns=(0, path.stat().st_mtime_ns))
    new.replace(path)
    tick(2)
    assert peaks(viewer) == [[22], [12]]


def test_watching_ends_where_closing_sends_no_event(file_of, tick, timers):
    plt.close(necpol.view(file_of(table(5), "a.csv"), watch=True).figure)
    plt.figure()
    tick()
    assert not timers[0].is_running


def test_file_is_left_alone_without_watch(file_of, tick):
    viewer = necpol.view(path := file_of(table(5), "a.csv"))
    path.write_text(table(10))
    tick(3)
    assert peaks(viewer) == [[6], []]
    press(viewer, "u")
    assert peaks(viewer) == [[11], [6]]


def test_changed_frequencies_and_cuts_give_the_nearest(file_of, tick):
    path = file_of(table(5, (100, 200), (0, 90)), "a.csv")
    viewer = necpol.view(path, watch=True, frequency="200 MHz", phi=90)
    path.write_text(table(5, (150, 210, 400), (0, 45, 80)))
    tick(2)
    assert_shows(split(viewer)[0], path, frequency="210 MHz", phi=80)
    assert legend_texts(viewer.ax)[1] == "Before, 200 MHz, φ = 90°"
    drag(viewer, "Frequency", 1)
    assert "400 MHz" in viewer.ax.get_title()


@pytest.mark.parametrize(
    ("share", "cause"), [(None, "No such file"), (0, "empty"), (0.8, "cut off")]
)
def test_missing_or_half_written_file_leaves_the_picture(file_of, tick, share, cause):
    whole = solved(dipole()).read_bytes()
    viewer = necpol.view(path := file_of(whole, "$a$_1.out"), watch=True)
    end = whole.rindex(b"LINEAR") - 300
    path.unlink() if share is None else path.write_bytes(whole[: end if share else 0])
    tick(2)
    press(viewer, "d")
    assert viewer.message.startswith("Not updated: $a$_1.out")
    assert cause in viewer.message
    assert peaks(viewer) == [[2.17], []]
    assert_text_is_clear(viewer.figure)
    path.write_bytes(solved(dipole(0.5)).read_bytes())
    tick(2)
    assert viewer.message == ""
    assert_shows(split(viewer)[0], path)
    assert peaks(viewer)[1] == [2.17]


def test_deck_is_solved_again_and_its_error_is_a_message(file_of, settle):
    nec2c()
    viewer = necpol.view(path := file_of(dipole(), "d.nec"), watch=True)
    for text, cause in [
        (dipole(cards="ZZ 1\nXQ"), "is no NEC card"),
        (dipole()[:12], "d.nec"),
        (dipole(cards="XQ"), "RP"),
    ]:
        path.write_text(text)
        settle(viewer)
        assert cause in viewer.message
        assert peaks(viewer) == [[2.17], []]
    path.write_text(dipole(0.5))
    settle(viewer)
    assert_shows(split(viewer)[0], solved(dipole(0.5)))
    assert_shows(split(viewer)[1], solved(dipole()))
    # A cone has other angles, so the plane would mislead beside it.
    path.write_text(dipole(cards="FR 0 1 0 0 300 0\nRP 0 1 37 1000 90 0 0 10"))
    settle(viewer)
    assert (peaks(viewer), viewer.ax.get_angles()) == ([[2.17], []], "phi")


def test_sphere_gives_a_deck_every_cut(file_of):
    nec2c()
    path = file_of(deck_text("impedance-only"), "d.nec")
    assert "θ = 60°" in necpol.view(path, sphere=30, theta=60).ax.get_title()


@pytest.mark.skipif(sys.platform == "win32", reason="needs a shell script")
def test_slow_solver_blocks_nothing_and_is_not_left_behind(
    file_of, tick, timers, monkeypatch, tmp_path
):
    nec2c()
    viewer = necpol.view(path := file_of(dipole(), "d.nec"), watch=True)
    file_of("#!/bin/sh\nexec sleep 60\n", "nec2c").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    started, start = [], running._start
    monkeypatch.setattr(
        running, "_start", lambda *args: started.append(start(*args)) or started[-1]
    )
    for half in (0.3, 0.35):
        path.write_text(dipole(half))
        tick(3)
        assert viewer.message == "Solving…"
    press(viewer, "d")
    assert (viewer.ax.get_rscale(), viewer.message) == ("arrl", "Solving…")
    assert [one.poll() is None for one in started] == [False, True]
    canvas = viewer.figure.canvas
    canvas.callbacks.process("close_event", CloseEvent("close_event", canvas))
    assert started[1].poll() is not None
    assert not timers[0].is_running
    assert not list(tmp_path.glob("necpol-*"))


def test_command_says_that_there_is_no_display(file_of, capsys):
    assert main(["view", str(file_of(dipole(), "d.nec")), "--watch"]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert "no display" in line


def test_command_passes_its_options(file_of, monkeypatch):
    nec2c()
    titles = []
    monkeypatch.setattr("mpl_necpol.cli.commands._can_open_windows", lambda: True)
    monkeypatch.setattr(
        plt, "show", lambda: titles.append(plt.gcf().axes[0].get_title())
    )
    path = str(file_of(dipole(), "d.nec"))
    assert main(["view", path, "--watch", "--sphere", "30", "--theta", "60"]) == 0
    assert "θ = 60°" in titles[0]
    assert not plt.get_fignums()
