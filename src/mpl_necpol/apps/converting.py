"""`convert`: the paper's program."""

from ..formats.io.opening import File, open_source
from ..formats.io.writing import check_target, replacing


def convert(source: File, target: File, *, convention: str = "knorr-neta") -> None:
    """Write a NEC output file with left in the E(THETA) columns and right in E(PHI).

    This is for plotters that know only those columns. Every table is converted, every
    other byte stays, and one last line names the convention. `read` undoes it.

    Parameters
    ----------
    source : path or file
        NEC output that is not yet converted.
    target : path or file
        It gets everything or nothing, and may not be a source under any name. A path
        is replaced, and gzipped if it ends in ``.gz``. An open file, text or binary, is
        written at its position and left open.
    convention : {"knorr-neta", "ieee"}
        ``"knorr-neta"`` is the paper's: fields with the factor 0.5, and only the four
        field columns change. ``"ieee"`` has the factor 1/√2, and also puts left and
        right gain in the two component-gain columns.
    """
    # Like every reader, it is not loaded until it is needed.
    from ..formats.nec import convert as converter

    converter.check_convention(convention)
    check_target(target, [source])
    with open_source(source) as opened:
        converter.check_format(opened)
        with replacing(target) as file:
            converter.write(opened, file, convention)
