"""Small tables with the levels that a test gives them."""

import mpl_necpol as necpol


def flat(level, megahertz=None, theta=(0, 30, 60), **keywords):
    hertz = megahertz and megahertz * 1e6
    return necpol.Pattern(
        theta, 0, total_db=level, frequency=hertz, **({"name": "a.out"} | keywords)
    )
