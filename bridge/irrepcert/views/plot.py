"""The picture of a report. Matplotlib is imported only when one is drawn."""

import math
import textwrap
from itertools import pairwise
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ..errors import InputError
from ..formats.writing import write_atomically
from ..numerics.blocks import Label, by_label
from ..numerics.rounding import Array
from ..numerics.runs import edges_of, ranges, starts_of
from ..report import BlockReport, PlainReport, Verdict
from .irreps import name_kinds, short_name
from .runs import component_labels
from .table import COLOURS, headline

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_PIXELS = 150
_NOISE = 1e-17
_DIGITS_ON_AN_AXIS = 40
_COMPONENT = "#6639ba"
_MARKERS = {"certified": "o", "refuted": "X", "refuted: reducible": "D", "inconclusive": "s"}


def check_plottable(path: str | PathLike[str] | None) -> str:
    """The file format for this path. Fails if Matplotlib is missing or cannot write it."""
    try:
        from matplotlib.backend_bases import FigureCanvasBase
    except ImportError as error:
        raise InputError("plotting needs Matplotlib: pip install matplotlib (the extra 'plot')") from error
    kind = Path(path or "").suffix[1:].lower() or "png"
    if kind not in FigureCanvasBase.get_supported_filetypes():
        raise InputError(f"cannot plot to {path}: use a name that ends in .png, .pdf or .svg")
    return kind


def _kind(block: BlockReport) -> str:
    """A reducible block is refuted however small its distance, so it gets a mark of its own."""
    return "refuted: reducible" if block.verdict is Verdict.REFUTED and block.witness is not None else block.verdict


def _ticks(ends: Array, names: list[str], upright: bool = False) -> tuple[list[float], list[str]]:
    """The middles of the ranges between `ends`, with their names: as many as have room."""
    room = (ends[-1] - ends[0]) * (1 if upright else 1 + max(map(len, names))) / _DIGITS_ON_AN_AXIS
    kept: dict[float, str] = {}
    for middle, name in zip((ends[:-1] + ends[1:]) / 2, names, strict=True):
        if not kept or middle - next(reversed(kept)) >= room:
            kept[middle] = name
    return list(kept), list(kept.values())


def _distances(axes: "Axes", report: PlainReport, groups: dict[Label, list[int]], order: list[int]) -> None:
    """Draw each block's distance against ε."""
    epsilon, blocks = report.options.epsilon, [report.blocks[j] for j in order]
    heights = np.clip([block.distance for block in blocks], _NOISE, 10)
    for kind, marker in _MARKERS.items():
        if places := [i for i, block in enumerate(blocks) if _kind(block) == kind]:
            size, colour = 8 if len(places) > 50 else 45, COLOURS[blocks[places[0]].verdict]
            axes.scatter(places, heights[places], size, color=colour, marker=marker, label=str(kind), zorder=3)
    if len(failed := [i for i, block in enumerate(blocks) if not block]) <= 8:
        for i in failed:
            axes.annotate(str(order[i] + 1), (i, heights[i]), (6, 4), textcoords="offset points", annotation_clip=False)
    axes.axhline(epsilon, color="black", linestyle="--", linewidth=1, label=f"tolerance ε = {epsilon:.3g}")
    axes.set_xticks(*_ticks(np.arange(len(order) + 1) - 0.5, [str(j + 1) for j in order]))
    if component_labels(report) is not None:
        ends = edges_of(map(len, groups.values())) - 0.5
        if len(groups) <= 60:
            for start, end in zip(ends[:-1:2], ends[1::2], strict=True):
                axes.axvspan(start, end, color=_COMPONENT, alpha=0.08, linewidth=0, zorder=0)
        above = axes.secondary_xaxis("top")
        names = {irrep.label: short_name(irrep) for irrep in report.irreps}
        if kinds := "; ".join(name_kinds(report.irreps)):
            texts = [f"{str(label)[:20]}: {names.get(label, '')}"[:40] for label in groups]
            above.set_xticks(*_ticks(ends, texts, upright=True), parse_math=False, rotation=90, fontsize=8)
        else:
            above.set_xticks(*_ticks(ends, [str(name)[:20] for name in groups]), parse_math=False)
        above.set_xlabel(f"component: {kinds}" if kinds else "component", color=_COMPONENT, loc="left")
        above.tick_params(colors=_COMPONENT, length=0)
    axes.set(yscale="log", xlim=(-0.5, len(order) - 0.5), xlabel="block", title="How far is each block from invariant?")
    axes.set_ylabel("distance from an invariant subspace, at most")
    axes.set_ylim(min(heights.min(), epsilon) / 10, max(heights.max(), epsilon) * 10)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.12), ncols=2, frameon=False)


def _shrunk(sizes: Array) -> Array:
    """The largest entry in each tile, so that no leak is lost to the resolution."""
    starts = np.arange(0, len(sizes), math.ceil(len(sizes) / _PIXELS))
    return np.asarray(np.maximum.reduceat(np.maximum.reduceat(sizes, starts, axis=0), starts, axis=1))


def _outline(axes: "Axes", spans: list[tuple[int, int]], colour: str, width: float, label: str) -> None:
    """A square on the diagonal for each span. They are drawn as one line, which a NaN interrupts."""
    if spans:
        x, y = np.concatenate([[(a, a), (b, a), (b, b), (a, b), (a, a), (np.nan, np.nan)] for a, b in spans]).T
        axes.plot(x, y, color=colour, linewidth=width, label=label, clip_on=False, scalex=False, scaley=False, zorder=3)


def _structure(axes: "Axes", report: PlainReport, groups: dict[Label, list[int]], order: list[int]) -> None:
    """Draw the sizes of one image's entries in the basis of the blocks, with the blocks outlined."""
    from matplotlib import colormaps
    from matplotlib.colors import ListedColormap, LogNorm

    assert report.picture is not None
    dimensions = np.array([block.dimension for block in report.blocks])
    index = ranges(starts_of(dimensions)[order], dimensions[order])
    entries = np.abs(report.picture()[np.ix_(index, index)])
    sizes = np.maximum(_shrunk(entries), _NOISE)
    n, tile = len(index), math.ceil(len(index) / _PIXELS)
    # The greys stop short of black, so that outlines show on them.
    greys = ListedColormap(colormaps["Greys"](np.linspace(0, 0.65, 256)))
    extent = (0, tile * len(sizes), tile * len(sizes), 0)
    shown = axes.imshow(sizes, norm=LogNorm(_NOISE * 10, 1), cmap=greys, extent=extent, interpolation="nearest")
    ends = edges_of(dimensions[order])
    width = 1.8 if len(order) <= 40 else 0.6
    if component_labels(report) is not None:
        edges = ends[edges_of(map(len, groups.values()))]
        _outline(axes, list(pairwise(edges)), _COMPONENT, 2.4 * width, "component")
    for verdict in (Verdict.CERTIFIED, Verdict.INCONCLUSIVE, Verdict.REFUTED):
        spans = [each for each, j in zip(pairwise(ends), order, strict=True) if report.blocks[j].verdict is verdict]
        _outline(axes, spans, COLOURS[verdict], width if verdict else 2.2, f"{verdict} block")
    for start, end in pairwise(ends):
        entries[start:end, start:end] = 0
    if not all(report.blocks) and entries.max() > report.options.epsilon:
        row, column = divmod(int(entries.argmax()), n)
        ring = {"facecolors": "none", "edgecolors": COLOURS[Verdict.REFUTED], "label": "largest entry outside"}
        axes.scatter([column + 0.5], [row + 0.5], 150, zorder=4).set(**ring)
    ticks = _ticks(ends, [str(j + 1) for j in order])
    axes.set_xticks(*ticks)
    axes.set_yticks(*ticks)
    axes.set(xlim=(0, n), ylim=(n, 0), xlabel="from the vectors of block", ylabel="to the vectors of block")
    axes.set_title("One group element, in the basis of the blocks")
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.12), ncols=2, frameon=False)
    name = "size of the entry" if tile == 1 else f"largest of {tile} by {tile} entries"
    bar = axes.figure.colorbar(shown, ax=axes, label=f"{name} (dashed: ε)")
    bar.ax.axhline(report.options.epsilon, color="black", linestyle="--", linewidth=1)


def plot(report: PlainReport, path: str | PathLike[str] | None) -> "Figure":
    """Draw the report, and save it or show it in a notebook. A report read from JSON has no image to show."""
    kind = check_plottable(path)
    from .figure import NotebookFigure

    # The blocks are drawn component by component. With no components, each block is a group of its own.
    groups = by_label(component_labels(report) or range(1, len(report.blocks) + 1))
    order = [j for group in groups.values() for j in group]
    figure = NotebookFigure(figsize=(12 if report.picture else 9, 6), layout="constrained")
    lines = [headline(report), *([] if report else textwrap.wrap(report.reason, 110, max_lines=2))]
    figure.suptitle("\n".join(lines), color=COLOURS[report.verdict], fontsize=10, parse_math=False)
    axes = figure.subplots(1, 2 if report.picture else 1, squeeze=False)[0]
    _distances(axes[0], report, groups, order)
    if report.picture:
        _structure(axes[1], report, groups, order)
    if path is None:
        figure.show_after_cell()
    else:
        write_atomically(path, figure.content(kind))
    return figure
