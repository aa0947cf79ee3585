"""Following a message's advice, in Python and in a shell."""

import ast
import re
import shlex
import warnings

import pytest

import mpl_necpol as necpol

BLANK = re.compile(r"<([^<>]*)>")
_OPTION = re.compile(r"reader option (\w+)=('[^']*'|\[.*?\]|\{.*?\})(?=[.;,] |$)")


def complaint(call, *arguments, **keywords):
    """Return the error, or the first warning, of a call."""
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with pytest.raises((necpol.NecPolError, necpol.NecPolWarning)) as caught:
            call(*arguments, **keywords)
    return caught.value


def filled(text, answers):
    """Return text with an answer in each blank, which must be one that it offers."""
    assert len(BLANK.findall(text)) == len(answers), text
    left = iter(answers)

    def fill(blank):
        answer, offered = next(left), re.split(", | or ", blank[1])
        assert len(offered) == 1 or answer in (*offered, None), (answer, offered)
        return str(answer)

    return BLANK.sub(fill, text).replace("'None'", "None")


def keywords_in(message, answers=(), which=-1):
    """Return one of a message's reader options, filled in."""
    name, value = _OPTION.findall(message)[which]
    return {name: ast.literal_eval(filled(value, answers))}


def flags_in(message, answers=(), which=-1):
    """Return one of the reader options that the command printed, filled in."""
    assert "reader option" not in message
    found = re.findall(
        r"""--reader-options (?:"[^"]*"|(?:'[^']*'|"'")+|\S+\w)""", message
    )
    flag, value = shlex.split(found[which])
    return [flag, filled(value, answers)]
