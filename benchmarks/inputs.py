"""The benchmarks' files, made with nec2c from the project's decks."""

import re
import subprocess
from pathlib import Path

import numpy as np

import mpl_necpol as necpol

DECKS = Path(__file__).resolve().parents[1] / "examples" / "decks"
ROW_BYTES = 119

_DIPOLE_SWEEP = """CM A dipole at many frequencies
CE
GW 1 11 0 0 -0.25 0 0 0.25 0.001
GE 0
EX 0 1 6 0 1 0
FR 0 {count} 0 0 250 {step}
RP 0 73 1 1000 -180 0 5 0
EN
"""


def solved(folder: Path, name: str, deck: str | None = None) -> Path:
    """Return nec2c's output for a deck, made once."""
    output = folder / f"{name}.out"
    if not output.exists():
        (folder / f"{name}.nec").write_text(deck or (DECKS / f"{name}.nec").read_text())
        # nec2c takes only short file names.
        command = ["nec2c", "-i", f"{name}.nec", "-o", f"{name}.part"]
        subprocess.run(command, cwd=folder, check=True)
        (folder / f"{name}.part").rename(output)
    return output


def many_frequencies(folder: Path, count: int) -> Path:
    """Return a sweep with 73 rows at each frequency."""
    deck = _DIPOLE_SWEEP.format(count=count, step=0.01)
    return solved(folder, f"dipole-{count}", deck)


def sphere(folder: Path, step: float) -> Path:
    """Return the helix's whole sphere at another step."""
    deck = (DECKS / "helix-sphere.nec").read_text().partition("RP ")[0]
    counts = f"{round(180 / step) + 1} {round(360 / step) + 1}"
    return solved(
        folder, f"sphere-{step}", f"{deck}RP 0 {counts} 1000 0 0 {step} {step}\nEN\n"
    )


def wire_grid(is_symbolic: bool) -> str:
    """Return 1,000 cards for wires of one segment each, the least work for a solver."""
    cards = ["CE", "SY d=1/16"] if is_symbolic else ["CE"]
    for tag in range(1, 995):
        x, y = divmod(tag // 2, 23)
        ends = x, y, 0, x + tag % 2, y + 1 - tag % 2, 0
        fields = (f"{n}*d" if is_symbolic else str(n / 16) for n in ends)
        cards.append(f"GW {tag} 1 {' '.join(fields)} {'2mm' if is_symbolic else 0.002}")
    return "\n".join([*cards, "GE 0", "EX 0 500 1 0 1", "FR 0 1 0 0 300", "XQ", "EN\n"])


def rows_alone(path: Path) -> Path:
    """Return a file of the pattern rows only, with a word in every SENSE column."""
    target = path.with_suffix(".rows")
    rows = [
        line if line[69:75].strip() else line[:69] + b"LINEAR" + line[75:]
        for line in path.read_bytes().splitlines()
        if len(line) == ROW_BYTES and line[5:6] == line[15:16] == b"."
    ]
    target.write_bytes(b"\n".join(rows) + b"\n")
    return target


def other_formats(folder: Path, pattern, copies: int) -> dict[str, tuple[Path, Path]]:
    """Return a sphere in each other format, with a file of its numbers alone.

    With `copies`, each plane is written that many times, at finer steps in φ.
    """
    down = len(np.unique(pattern.theta))
    theta = np.tile(pattern.theta, copies)
    across = len(theta) // down
    phi = np.repeat(np.linspace(0, 360, across), down)
    fields = [np.tile(field, copies) for field in (pattern.e_theta, pattern.e_phi)]
    parts = [part for field in fields for part in (field.real, field.imag)]
    polar = [part for f in fields for part in (np.abs(f), np.angle(f, deg=True))]
    gain = np.tile(pattern.total_db, copies)
    names = "Theta Phi Re(Etheta) Im(Etheta) Re(Ephi) Im(Ephi) Gain(Theta) Gain(Phi)"
    quoted = " ".join(f'"{name}"' for name in [*names.split(), "Gain(Total)"])
    formats = {
        "feko": (
            "##File Type: Far field\n#Frequency: 1.296E+09\n"
            f"#No. of Theta Samples: {down}\n#No. of Phi Samples: {across}\n"
            f"# {quoted}\n",
            [theta, phi, *parts, gain, gain, gain],
        ),
        "cst-ffs": (
            "// CST Farfield Source File\n3.0\nFarfield\n1\n0 0 0\n0 0 1\n1 0 0\n"
            f"1\n1\n1\n1.296e9\n{across} {down}\n",
            [phi, theta, *parts],
        ),
        "cst-txt": (
            "Theta [deg.] Phi [deg.] Abs(E)[V/m] Abs(Theta)[V/m] Phase(Theta)[deg.] "
            "Abs(Phi)[V/m] Phase(Phi)[deg.] Ax.Ratio[ ]\n",
            [theta, phi, polar[0], *polar, gain],
        ),
        "hfss": (f"0 360 {across}\n0 180 {down}\n", parts),
        "grasp": ("", parts),
        "csv": (
            "Theta Phi re(Etheta) im(Etheta) re(Ephi) im(Ephi)\n",
            [theta, phi, *parts],
        ),
    }
    files = {}
    for name, (header, columns) in formats.items():
        whole, alone = (folder / f"{name}-{copies}.{end}" for end in ("dat", "rows"))
        files[name] = whole, alone
        if whole.exists():
            continue
        np.savetxt(alone, np.column_stack(columns), "%15.8E")
        lines = alone.read_text().splitlines(keepends=True)
        if name == "grasp":
            for start in range(0, len(lines), down):
                lines[start] = f"Cut\n0 1 {down} {phi[start]} 1 1 2\n{lines[start]}"
        whole.write_text(header + "".join(lines))
    return files


def collapsed(path: Path) -> Path:
    """Return a copy in which each run of blanks is one, as after a paste."""
    target = path.with_suffix(".loose")
    target.write_bytes(re.sub(rb" +", b" ", path.read_bytes()))
    return target


def chamber(folder: Path) -> Path:
    """Return a table of the helix's two planes, at three frequencies 0.1% off."""
    rows = [
        np.column_stack(
            np.broadcast_arrays(
                table.frequency * 1.001e-6,
                phi,
                (cut := table.cut(phi=phi)).angle,
                cut.gain("right") - 1,
                cut.gain("left") + 2,
            )
        )
        for table in necpol.read(necpol.sample("helix"))[1:4]
        for phi in (0, 90)
    ]
    header = "Frequency (MHz),Phi (deg),Theta (deg),RHCP gain (dBic),LHCP gain (dBic)"
    path = folder / "chamber.csv"
    np.savetxt(path, np.concatenate(rows), "%.3f", ",", header=header, comments="")
    return path
