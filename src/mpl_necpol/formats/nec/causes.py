"""Why a report has no pattern, or fewer than its deck asked for."""

import re

from ..io.text import quoted
from .cards import ECHO
from .preamble import RUN_END, STRUCTURE, last_line

_RP_CARD = "an RP card such as 'RP 0 37 73 1000 0 0 5 5'"
NO_RP_CARD = (
    f"this NEC output has no radiation pattern rows. Add {_RP_CARD} to the deck, "
    "and run it again"
)
SCATTERING = (
    "the structure is lit by a plane wave (EX 1, 2 or 3), so NEC's gain columns hold a "
    "scattering cross-section, σ/λ², and no gain. For the antenna's pattern, feed it "
    "with a voltage source (EX 0)"
)
_COMPLAINT = re.compile(
    rb"\bERROR\b|\bFAULTY?\b|CHECK\s+DATA|NO\s+SEGMENT\s+HAS|MAY\s+NOT\s+BE\s+USED"
    rb"|(?i:\baborting\b)"
)
# After an NX card, ae6ty's build finds no further deck. Nothing is missing.
_OUT_OF_CARDS = b"Error reading input file"
_LAST_LINES = 4
_GROUND_WAVE = re.compile(rb"RADIATED\s+FIELDS\s+NEAR\s+GROUND")
_AVERAGE = re.compile(rb"AVERAGE\s+POWER\s+GAIN")
_HEADING = re.compile(rb"E\(PHI\)[-\s]+THETA\s+PHI")


def solver_error(ending: bytes) -> str | None:
    """Return the error that stopped the solver, quoted from a report's last text."""
    lines = [line for line in _results(ending[-4000:]).splitlines() if line.strip()]
    lines = lines[-_LAST_LINES:]
    if any(RUN_END.match(line) for line in lines):
        return None
    for index, line in enumerate(lines):
        if _COMPLAINT.search(line) and _OUT_OF_CARDS not in line:
            # The card at fault is echoed before the complaint, or quoted after it.
            is_after_card = index and b"LABEL" in line and ECHO.match(lines[index - 1])
            return " ".join(map(quoted, lines[index - bool(is_after_card) :]))
    return None


def why_no_rows(ending: bytes) -> str:
    """Return the cause and the way out, from the last text of a report without rows."""
    if error := solver_error(ending):
        return f"the solver stopped with {error}; mend the deck, and run it again"
    results = _results(ending)
    if _GROUND_WAVE.search(results):
        return (
            "this NEC output has only the ground wave (RP 1), a field near the ground "
            f"and no far-field pattern. Use {_RP_CARD}, and run it again"
        )
    if _AVERAGE.search(results):
        return (
            "this NEC output has only the average gain: its RP card's XNDA ends in 2, "
            "which suppresses the rows. End it in 1, as in 1001, and run it again"
        )
    if _HEADING.search(results):
        return (
            "this NEC output has a pattern's heading but no rows. Check that the "
            "solver finished, and that the RP card has directions above any ground"
        )
    return NO_RP_CARD


def _results(text: bytes) -> bytes:
    """Return what follows the comments, which may say anything."""
    structure = last_line(text, b"SPECIFICATION", STRUCTURE)
    return text[structure.end() :] if structure else text
