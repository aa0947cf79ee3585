"""The library's advice, which is in keywords, as the flags that a shell takes."""

import ast
import re
import shlex
from argparse import Namespace

from .arguments import DECK_OPTIONS, KEYWORDS, VIEWS, flag

_TEXT = r"""(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
_VALUE = (
    rf"{_TEXT}|<[^<>]*>|\[(?:{_TEXT}|[^]'\"])*\]|\{{(?:{_TEXT}|[^}}'\"])*\}}|\([^()]*\)"
    r"|[-+]?\d+(?:\.\d+)?(?:e[-+]?\d+)?|True|False"
)
_PIECE = re.compile(
    rf"(?P<text>(?<!\w){_TEXT})|(?P<end>\. (?=[A-Z]))"
    r"|(?<!\S)(?:[Tt]he (?P<kind>reader|writer) options? )?(?P<name>\w+)(?(kind)=?|=)"
    rf"(?P<value>{_VALUE})?(?=[,.;:)]?(?: |$))"
    r"|(?<!\S)(?P<function>[A-Za-z][\w.]*)\((?P<arguments>(?:[^()]|\([^()]*\))*)\)"
    r"(?=[,.;:]?(?: |$))"
    r"|(?<!\S)(?P<view>plot_\w+)(?=[ ,.;]|$)"
)
_BLANK = "<value>"
_FLAGS = {*KEYWORDS, *DECK_OPTIONS}
_SAME_AS = {
    "as_directivity": "--as-type directivity",
    "as_realized": "--as-type realized",
    "solve": "",
    **{view.__name__: f"--view {name}" for name, view in VIEWS.items()},
}


def in_flags(message: str, args: Namespace | None = None) -> str:
    """Return a message with flags for its keywords. Quotes and files' names stay."""
    given = vars(args) if args else {}
    files = [*given.get("files", ()), given.get("file"), given.get("output")]
    names = [re.escape(file) for file in files if isinstance(file, str) and "=" in file]
    parts = re.split(f"({'|'.join(names)})", message) if names else [message]
    return "".join(part if i % 2 else _respelt(part) for i, part in enumerate(parts))


def _respelt(message: str) -> str:
    kind = None  # that of an option holds for the rest of its sentence

    def respell(piece: re.Match[str]) -> str:
        nonlocal kind
        kind = None if piece["end"] else piece["kind"] or kind
        name, value = piece["name"], piece["value"]
        if name and kind and name != "format":
            return f"--{kind}-options {_quoted(f'{name}={_option(value) or _BLANK}')}"
        if name in _FLAGS:
            return f"{flag(name)} {_quoted(_words(value))}".rstrip()
        if piece["function"]:
            same = _SAME_AS.get(piece["function"].rpartition(".")[2])
            if same is None:
                is_method = piece["function"].islower() and "np." not in piece[0]
                return piece[0] + " in Python" * is_method
            arguments = piece["arguments"].replace("parameters=", "set='NAME=VALUE'")
            keywords = re.findall(r" --.*", _respelt(" " + arguments))
            return (same + "".join(keywords)).strip() or "necpol plot"
        return _SAME_AS.get(piece["view"], piece[0])

    return _PIECE.sub(respell, message)


def _literal(value: str | None) -> object:
    try:
        return ast.literal_eval(value or "''")
    except (SyntaxError, ValueError):  # a blank
        return value


def _option(value: str | None) -> str:
    """Return the value of a reader's or writer's option."""
    return text if isinstance(text := _literal(value), str) else str(value)


def _words(value: str | None) -> str:
    """Return a flag's value: nothing for a switch, and a list with commas."""
    given = _literal(value)
    if isinstance(given, list | tuple):
        return ",".join(map(str, given))
    return "" if given is True else str(given)


def _quoted(text: str) -> str:
    # Double quotes suit every shell, unless one would expand what is inside.
    if text == shlex.quote(text) or not text:
        return text
    return shlex.quote(text) if re.search(r'["$`\\!]', text) else f'"{text}"'
