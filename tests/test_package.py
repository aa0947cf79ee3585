"""The shape of the package: its public names and the direction of its imports."""

import ast
import inspect
import re
import runpy
import subprocess
import sys
import textwrap
import typing
from importlib.util import resolve_name
from pathlib import Path

import pytest
from matplotlib.lines import Line2D
from matplotlib.projections.polar import PolarAxes

import mpl_necpol as necpol

PACKAGE = Path(necpol.__file__).parent
ORDER = [
    "errors",
    "samples",
    "model",
    "formats",
    "solvers",
    "selection",
    "plotting",
    "apps",
    "testing",
    "",
    "cli",
    "__main__",
]
PROMISED = """Comparison compare plot_coverage plot_difference plot_map
Cut NecPolError NecPolWarning NoPatternError ParseError Pattern Point
SelectionError Sweep UnknownFormatError available_formats convert export info plot
plot_3d plot_cartesian plot_panels plot_sky plot_sweep read sample sweep Run load
SolverError from_pynec solve Viewer view plot_wires datasheet
Envelope Margin Mask Metrics PhaseCenter Polarization combine Multiport Band tabulate
NecPolAxes PatternLine SkyAxes"""


def imports_of(path):
    package = ".".join(path.relative_to(PACKAGE.parent).parts[:-1])
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield resolve_name("." * node.level + (node.module or ""), package)


def test_imports_run_one_way():
    paths = list(PACKAGE.rglob("*.py"))
    assert len(paths) > 50
    for path in paths:
        part = (
            path.relative_to(PACKAGE)
            .parts[0]
            .removesuffix(".py")
            .replace("__init__", "")
        )
        for name in imports_of(path):
            top, other, *_ = [*name.split("."), ""]
            if top == "mpl_necpol":
                assert ORDER.index(other) <= ORDER.index(part), f"{path} imports {name}"
            elif top in ("matplotlib", "mpl_toolkits"):
                assert part in ("plotting", "apps", "", "cli"), f"{path} imports {name}"


def test_imports_run_one_way_inside_plotting():
    order = ["", "compat", "core", "axes", "views"]
    folder = PACKAGE / "plotting"
    for rank, part in enumerate(order[1:], 1):
        own = [*folder.glob(f"{part}.py"), *(folder / part).rglob("*.py")]
        assert own, part
        for path in own:
            for name in imports_of(path):
                _, top, other, *_ = [*name.split("."), "", ""]
                assert top != "plotting" or other in order[: rank + 1], (path, name)


def test_public_names_are_the_promised_ones():
    assert sorted(necpol.__all__) == sorted(PROMISED.split())


def test_artists_add_only_the_promised_names_to_matplotlibs():
    def added(ours, stock):
        return {name for name in {*dir(ours)} - {*dir(stock)} if name[0] != "_"}

    path, angles = necpol.sample("spiral-mode1"), {"get_angles", "set_angles"}
    polar, sky = necpol.plot(path, phi=0), necpol.plot_sky(path)
    stock = PolarAxes(polar.figure, (0, 0, 1, 1))
    assert added(polar, stock) == {*angles, "annotate_metrics", "get_rscale"}
    assert added(sky, stock) == {*angles, "ellipses"}
    assert added(polar.lines[0], Line2D([], [])) == {"set_source"}


def documented_callables():
    for public in (getattr(necpol, name) for name in necpol.__all__):
        members = vars(public).values() if inspect.isclass(public) else []
        for one in (public, *members):
            is_function = inspect.isfunction(one) and not one.__name__.startswith("_")
            has_section = "Parameters\n" in (one.__doc__ or "") and callable(one)
            if (is_function and one is public) or has_section:
                yield pytest.param(one, id=one.__qualname__)


def described(docstring):
    """Return the names that head the entries of a docstring's Parameters."""
    section = inspect.cleandoc(docstring).partition("Parameters\n----------\n")[2]
    heads = re.findall(r"(?m)^(\S.*?)(?: :.*)?$", section.partition("\n\n")[0])
    return sorted(name.strip(" *") for head in heads for name in head.split(","))


@pytest.mark.parametrize("function", list(documented_callables()))
def test_docstring_names_every_keyword_and_no_other(function):
    names = inspect.signature(function).parameters.keys() - {"self"}
    assert described(function.__doc__) == sorted(names)
    # Completing a docstring would silently drop what was written for a wrong name.
    source = ast.parse(textwrap.dedent(inspect.getsource(function)))
    assert set(described(ast.get_docstring(source.body[0]))) <= names


def test_documented_defaults_are_the_true_ones():
    checked = 0
    for (function,), *_ in documented_callables():
        parameters = inspect.signature(function).parameters
        heads = re.findall(r"(?m)^([\w, ]+) : (.*)$", inspect.getdoc(function))
        for names, kind in heads:
            for name in parameters.keys() & names.split(", "):
                default, where = parameters[name].default, (function.__qualname__, name)
                if default is inspect.Parameter.empty:
                    continue
                if stated := re.search(
                    r"default: (.*)|^\{(.*?)[,}](?!.*optional)", kind
                ):
                    assert ast.literal_eval(stated[1] or stated[2]) == default, where
                    checked += 1
                elif kind.endswith("optional"):
                    assert default is None, where
    assert checked > 50


def test_overload_of_plot_sweep_has_all_its_keywords():
    def defaults(function):
        return [
            (p.name, p.default) for p in inspect.signature(function).parameters.values()
        ]

    overload, _ = typing.get_overloads(necpol.plot_sweep)
    assert defaults(overload) == defaults(necpol.plot_sweep)


def test_types_that_a_checker_sees_are_the_true_ones(monkeypatch):
    checked = []

    def assert_type(value, kind):
        origin = typing.get_origin(kind) or kind
        assert isinstance(value, origin)
        if origin is list:
            assert {type(item) for item in value} == {*typing.get_args(kind)}
        checked.append(kind)

    monkeypatch.setattr(typing, "assert_type", assert_type)
    runpy.run_path(Path(__file__).with_name("typed_script.py"))
    assert len(checked) > 10


def test_name_in_running_text_does_not_count_as_described():
    text = "Draw.\n\nParameters\n----------\nphi : float\n    Or theta.\n\nSee table."
    assert described(text) == ["phi"]


def test_import_is_light_and_changes_no_settings():
    script = """
import sys, matplotlib.projections, matplotlib
before, settings = set(sys.modules), dict(dict.items(matplotlib.rcParams))
import mpl_necpol
assert settings == dict(dict.items(matplotlib.rcParams))
assert {"necpol", "necpol-sky"} <= set(matplotlib.projections.get_projection_names())
print(*set(sys.modules) - before)
"""
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    late = (
        "pyplot",
        "mplot3d",
        "tqdm",
        "xopen",
        "charset_normalizer",
        "importlib_metadata",
        "nec",
        "feko",
        "grasp",
        "cst",
        "eznec",
        "satimo",
        "scipy",
        "hfss",
        "formats",
        "pattern",
        "scene",
        "views",
    )
    assert [name for name in loaded if set(name.split(".")) & set(late)] == []
