"""Which curves go into which panel of a grid, and what is said where."""

import itertools
import math
from collections import Counter
from collections.abc import Collection, Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...errors import SelectionError, no_such
from ...model.frequency import as_text
from ...model.polarization.components import resolve
from ...model.provenance import Words
from ...selection.cuts import Trace
from ...selection.keywords import Selection, Shown, Where
from ...selection.sources import as_list
from . import labels
from .curves import Curve
from .text import typeset

FACETS = ("source", "frequency", *Where._fields, "case", "basis")
_MOST_PANELS = 100


def with_values(
    curves: Sequence[Curve], parameter: str, values: Any = None
) -> list[Curve]:
    """Return the curves at some values of a parameter, in their order; or at all."""
    own = [dict(curve.trace.parameters) for curve in curves]
    if not any(parameter in known for known in own):
        raise no_such("row or col", parameter, [*FACETS, *own[0]])
    for curve, known in zip(curves, own, strict=True):
        if parameter not in known:
            raise SelectionError(f"{_name(curve)} has no parameter {parameter!r}")
    present = sorted({known[parameter] for known in own})
    found = []
    for value in present if values is None else as_list(values):
        if not any(math.isclose(value, other) for other in present):
            raise SelectionError(
                f"no source has {parameter} = {value:g}; they have "
                + ", ".join(f"{other:g}" for other in present)
            )
        pairs = zip(curves, own, strict=True)
        found += [c for c, known in pairs if math.isclose(known[parameter], value)]
    return found


def with_names(curves: Sequence[Curve], label: Any) -> tuple[list[Curve], bool]:
    """Return the curves with a name for each source, and whether `label` gave them."""
    sources: dict[object, Trace] = {}
    for curve in curves:
        sources.setdefault(curve.trace.source, curve.trace)
    are_given = label is not None and np.size(label) == len(sources)
    if are_given:
        names: Any = map(labels.Label, np.ravel(label))
    else:
        own = [(t.name, t.steps, t.parameters) for t in sources.values()]
        names = [
            Words(f"{labels.without_folders(key[0] or 'pattern')} {count}")
            if own.count(key) > 1
            else key[0]
            for count, key in enumerate(own, 1)
        ]
    named = dict(zip(sources, names, strict=True))
    # The halves of a pair must keep one trace.
    traces = {c.trace: replace(c.trace, name=named[c.trace.source]) for c in curves}
    return [replace(curve, trace=traces[curve.trace]) for curve in curves], are_given


def _name(curve: Curve) -> str:
    return curve.trace.name or "a pattern"


def _keys(facet: str | None, curves: Sequence[Curve], shown: Shown) -> list[Any]:
    """Return for each curve what is equal along its row, or its column."""
    traces = [curve.trace for curve in curves]
    if facet is None:
        return [None] * len(curves)
    if facet in Where._fields:
        return _cut_indices(traces)
    if facet == "basis":
        return _basis_keys(curves, shown)
    if facet == "source":
        return [trace.source for trace in traces]
    if facet == "frequency":
        return [trace.wanted for trace in traces]
    if facet == "case":
        return [trace.case or 0 for trace in traces]
    return [dict(trace.parameters)[facet] for trace in traces]


def _cut_indices(traces: list[Trace]) -> list[int]:
    """Return which of the angles asked each cut is. With "each", they may differ."""
    seen: Counter[Hashable] = Counter()
    indices = {}
    for trace in dict.fromkeys(traces):
        table = trace.source, trace.case, trace.table, trace.frequency
        indices[trace], seen[table] = seen[table], seen[table] + 1
    return [indices[trace] for trace in traces]


def _basis_keys(curves: Sequence[Curve], shown: Shown) -> list[Any]:
    """Return which of several bases each curve is of; of one basis, its component."""
    bases = [resolve(basis, shown.copol_angle) for basis in as_list(shown.basis)]
    indices = [index for index, parts in enumerate(bases) for _ in parts]
    of_one_cut = sum(curve.trace is curves[0].trace for curve in curves)
    if len(bases) == 1 or len(indices) != of_one_cut:
        return [curve.component for curve in curves]
    return list(itertools.islice(itertools.cycle(indices), len(curves)))


class Facets:
    """The curves of each panel, row by row.

    What differs within a panel goes into the legend, what differs only between them
    into their headings, and the rest into the title.
    """

    def __init__(
        self,
        curves: Sequence[Curve],
        row: str | None,
        col: str | None,
        selection: Selection,
    ) -> None:
        self.curves, self._facets = curves, (row, col)
        keys = [_keys(facet, curves, selection.shown) for facet in (row, col)]
        rows, columns = (dict.fromkeys(own) for own in keys)
        self.shape = len(rows), len(columns)
        if (count := len(rows) * len(columns)) > _MOST_PANELS:
            raise SelectionError(
                f"this makes {count:,} panels, and the limit is {_MOST_PANELS}; list "
                "fewer values"
            )
        found: dict[Any, list[Curve]] = {
            key: [] for key in itertools.product(rows, columns)
        }
        for curve, *key in zip(curves, *keys, strict=True):
            found[*key].append(curve)
        self.panels = list(found.values())
        self._check({row, col}, selection)
        self._texts = self._facet_texts()

    def _check(self, facets: set[str | None], selection: Selection) -> None:
        """Refuse a grid with a panel that is empty, or that lacks a source."""
        sources = {curve.trace.source: curve for curve in self.curves}
        are_overlaid = facets <= {None, *FACETS[1:]}
        for index, panel in enumerate(self.panels):
            lacking = sources.keys() - {curve.trace.source for curve in panel}
            if panel and not (are_overlaid and lacking):
                continue
            whose = _name(sources[lacking.pop()]) if are_overlaid else "the sources"
            hint = "list only values that each source has"
            if panel and "frequency" in facets and selection.request.tolerance:
                hint = (
                    f"its nearest to {as_text(panel[0].trace.wanted or 0)} is in "
                    "another panel, so lower frequency_tolerance"
                )
            row, column = divmod(index, self.shape[1])
            raise SelectionError(
                f"the panel in row {row}, column {column} gets nothing from {whose}; "
                + hint
            )

    def by_basis(self, each: list[Any]) -> list[list[Any]]:
        """Group something that each panel has by the components that it shows."""
        (row, col), width = self._facets, self.shape[1]
        if row == "basis":
            return [each[start : start + width] for start in range(0, len(each), width)]
        return [each[i::width] for i in range(width)] if col == "basis" else [each]

    def _facet_texts(self) -> dict[str, dict[Curve, str]]:
        texts = {
            facet: dict(zip(self.curves, column, strict=True))
            for facet, column in labels.without_repeats(
                labels.notable_facets(self.curves), self.curves
            ).items()
        }
        for panel in self.panels:
            if joined := labels.true_frequencies(panel):
                texts["frequency"] |= dict.fromkeys(panel, joined)
        return texts

    def _constant_in(self, groups: Collection[Sequence[Curve]]) -> list[str]:
        return [
            facet
            for facet, texts in self._texts.items()
            if all(len({texts[curve] for curve in group}) == 1 for group in groups)
        ]

    def shared(self) -> list[str]:
        """Return what all the curves have in common, but for what they measure."""
        facets = self._constant_in([self.curves])
        crowd = labels.crowd_of_parameters({f: self._texts[f].values() for f in facets})
        own = (f for f in facets if f not in ("component", "heading", *crowd))
        return list(filter(None, (self._texts[f][self.curves[0]] for f in own)))

    def heading(self, panel: Sequence[Curve]) -> list[str]:
        """Return what tells a panel from the others."""
        shared = self._constant_in([self.curves])
        own = (facet for facet in self._constant_in(self.panels) if facet not in shared)
        parts = [self._texts[facet][panel[0]] for facet in own if facet != "component"]
        if len(set(map(self._components, self.panels))) > 1:
            parts.append(self._components(panel))
        return list(filter(None, parts))

    def _components(self, panel: Sequence[Curve]) -> str:
        return " and ".join(dict.fromkeys(self._texts["component"][c] for c in panel))

    def line_labels(self, by_source: bool) -> dict[Curve, str]:
        """Return labels that are true in every panel; `by_source`, after its name."""
        if not (by_source and "source" not in self._constant_in(self.panels)):
            return self._differences(self.curves, self.panels)
        found = {}
        for source in dict.fromkeys(curve.trace.source for curve in self.curves):
            groups = [[c for c in p if c.trace.source == source] for p in self.panels]
            curves = list(itertools.chain(*groups))
            for curve, text in self._differences(curves, groups).items():
                found[curve] = f"{curve.trace.name} {text}".strip()
        return found

    def _differences(
        self, curves: Sequence[Curve], groups: Sequence[Sequence[Curve]]
    ) -> dict[Curve, str]:
        but = ["zero", *self._constant_in(list(filter(None, groups)))]
        return dict(
            zip(curves, map(typeset, labels.differences(curves, but)), strict=True)
        )
