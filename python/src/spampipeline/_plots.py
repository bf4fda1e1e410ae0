"""Draws with Matplotlib, which is imported only when a plot is asked for."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_BARS = 32

_MOST_TICKS = 32
_LONGEST_LABEL = 48
_LONGEST_FULL_SIZE_LABEL = 16
_SMALL_FONT = 5
_CHARACTERS_ACROSS = 60
_BARS_WIDTH = 0.8
_POINTS_WIDTH = 0.6
_MARKERS = "os^vD"

# A value and its standard error. Either may be unknown.
Point = tuple[Any, Any]


def bars(ax: Axes | None, labels: Sequence[str], series: Mapping[str, Sequence[float]], **titles: str) -> Axes:
    ax = _axes(ax)
    width = _BARS_WIDTH / len(series)
    for index, (name, heights) in enumerate(series.items()):
        ax.bar(_places(len(labels), index, len(series), width), heights, width, label=name)
    return _finished(ax, labels, len(series), titles)


def points(ax: Axes | None, labels: Sequence[str], series: Mapping[str, Sequence[Point]], **titles: str) -> Axes:
    ax = _axes(ax)
    for index, (name, estimates) in enumerate(series.items()):
        places = _places(len(labels), index, len(series), _POINTS_WIDTH / len(series))
        values = [float("nan") if value is None else value for value, _ in estimates]
        errors = [error or 0 for _, error in estimates]
        ax.errorbar(places, values, errors, fmt=_MARKERS[index], markersize=4, capsize=2, label=name)
    ax.set_xlim(-1, len(labels))
    return _finished(ax, labels, len(series), titles)


def matrices(ax: Axes | None, labels: Sequence[str], parts: Mapping[str, list[list[float]]]) -> Axes:
    """Square matrices side by side, on one colour scale about 0."""
    ax = _axes(ax)
    size = len(labels)
    gap = [float("nan")]
    rows = [[entry for row in same_rows for entry in gap + row][1:] for same_rows in zip(*parts.values())]
    limit = max(abs(entry) for part in parts.values() for row in part for entry in row) or 1
    image = ax.imshow(rows, cmap="RdBu_r", vmin=-limit, vmax=limit)
    ax.figure.colorbar(image, ax=ax, shrink=0.6)
    ticks = range(0, size, _step(size * len(parts)))
    starts = [index * (size + 1) for index in range(len(parts))]
    shown = [labels[tick] for tick in ticks]
    ax.set_yticks(ticks, shown)
    ax.set_xticks([start + tick for start in starts for tick in ticks], shown * len(parts))
    if _is_crowded(shown * len(parts)):
        ax.tick_params(axis="x", labelrotation=90)
    for start, name in zip(starts, parts):
        ax.text(start + (size - 1) / 2, 1.02, name, ha="center", va="bottom", transform=ax.get_xaxis_transform())
    return ax


def _axes(given: Axes | None) -> Axes:
    if given is not None:
        return given
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError("plot() needs Matplotlib. Install it with: pip install matplotlib") from error
    return pyplot.figure(figsize=(8, 4), layout="constrained").add_subplot()


def _places(count: int, index: int, series: int, spacing: float) -> list[float]:
    return [place + (index - (series - 1) / 2) * spacing for place in range(count)]


def _step(labels: int) -> int:
    return 1 + max(0, labels - 1) // _MOST_TICKS


def _is_crowded(labels: Sequence[str]) -> bool:
    return sum(len(label) + 1 for label in labels) > _CHARACTERS_ACROSS


def _finished(ax: Axes, labels: Sequence[str], series: int, titles: Mapping[str, str]) -> Axes:
    ticks = range(0, len(labels), _step(len(labels)))
    shown = [_shortened(labels[tick]) for tick in ticks]
    is_crowded = _is_crowded(shown)
    ax.set_xticks(ticks, shown, rotation=90 if is_crowded else 0)
    if any(len(label) > _LONGEST_FULL_SIZE_LABEL for label in shown) and is_crowded:
        ax.tick_params(axis="x", labelsize=_SMALL_FONT)
    ax.axhline(0, color="black", linewidth=0.5)
    ax.set(**titles)
    if series > 1:
        ax.legend()
    return ax


def _shortened(label: str) -> str:
    half = _LONGEST_LABEL // 2
    return label if len(label) <= _LONGEST_LABEL else f"{label[:half]}…{label[-half:]}"
