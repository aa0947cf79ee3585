"""The packaged sample files. ``examples/decks/make_samples.sh`` remakes them."""

from pathlib import Path

from ..errors import no_such

_NAMES = ("spiral-mode1", "spiral-mode2", "helix", "turnstile-over-ground")


def sample(name: str) -> Path:
    """Return the path of a packaged NEC output file.

    The samples are the output of nec2c, not of NEC-4. The spiral illustrates the
    antenna in Knorr and Neta's paper; it is not their model.

    Parameters
    ----------
    name : {"spiral-mode1", "spiral-mode2", "helix", "turnstile-over-ground"}
        An eight-arm spiral's sum or difference beam at 1 GHz, a right-hand helix at
        five frequencies around 1296 MHz, or crossed dipoles over ground at 137.5 MHz.

    Returns
    -------
    pathlib.Path
        A gzipped file, which every function here takes as it is.
    """
    if name not in _NAMES:
        raise no_such("sample", name, _NAMES)
    return Path(__file__).with_name(f"{name}.out.gz")
