"""Results as text and as a notebook's tables."""

from __future__ import annotations

import datetime
import math
from collections.abc import Sequence
from typing import NamedTuple

from ._record import Record
from ._warnings import ResultWarning

_MOST_ROWS_AS_TEXT = 12
_MOST_ROWS_AS_HTML = 200
_LONGEST_CELL_AS_TEXT = 60

ABSENT = "-"


class Table(NamedTuple):
    headings: Sequence[str]
    rows: Sequence[Sequence[object]]
    # The number of rows that were not even listed.
    omitted: int = 0
    title: str = ""

    def as_text(self) -> str:
        lines = [[_shortened(str(cell)) for cell in row] for row in (self.headings, *self.rows[:_MOST_ROWS_AS_TEXT])]
        widths = [max(map(len, column)) for column in zip(*lines)]
        aligned = ["  ".join(map(str.ljust, line, widths)).rstrip() for line in lines]
        return "\n".join(f"  {line}" for line in [self.title, *aligned, *self._rest(_MOST_ROWS_AS_TEXT)] if line)

    def as_html(self) -> str:
        head = "".join(_element("th", heading) for heading in self.headings)
        rows = ("".join(_element("td", cell) for cell in row) for row in self.rows[:_MOST_ROWS_AS_HTML])
        body = "".join(f"<tr>{row}</tr>" for row in rows)
        rest = "".join(_element("p", line) for line in self._rest(_MOST_ROWS_AS_HTML))
        caption = _element("caption", self.title) if self.title else ""
        return f"<table>{caption}<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>{rest}"

    def _rest(self, shown: int) -> list[str]:
        rest = max(0, len(self.rows) - shown) + self.omitted
        return [f"... and {rest} more"] if rest else []


class Report(Record):
    """A record that shows as a title, tables and its warnings."""

    warnings: list[ResultWarning]

    def __repr__(self) -> str:
        tables = (table.as_text() for table in self._tables() if table.rows)
        return "\n".join([self._title(), *tables, *(f"  warning {warning}" for warning in self.warnings)])

    def _repr_html_(self) -> str:
        tables = "".join(table.as_html() for table in self._tables() if table.rows)
        warnings = "".join(_element("p", f"Warning {warning}") for warning in self.warnings)
        return f"<div>{_element('strong', self._title())}{tables}{warnings}</div>"

    def _title(self) -> str:
        return type(self).__name__

    def _tables(self) -> list[Table]:
        return []


def with_error(value: float, std_error: float | None) -> str:
    """To two digits of the error.

    >>> with_error(0.98765, 0.0123), with_error(0.25, None)
    ('0.988 ± 0.012', '0.25')
    """
    if not std_error:
        return f"{value:.4g}"
    decimals = max(0, 1 - math.floor(math.log10(std_error)))
    return f"{value:.{decimals}f} ± {std_error:.{decimals}f}"


def cell(value: object) -> object:
    if value is None:
        return ABSENT
    return f"{value:.4g}" if isinstance(value, float) else value


def interval(lower: float | None, upper: float | None) -> str:
    return ABSENT if lower is None or upper is None else f"{lower:.4g} to {upper:.4g}"


def time(moment: datetime.datetime) -> str:
    return f"{moment:%Y-%m-%d %H:%M} UTC"


def largest(weights: dict[str, float], most: int = _MOST_ROWS_AS_HTML) -> list[str]:
    """The keys with most weight, the largest first."""
    return sorted(weights, key=weights.__getitem__, reverse=True)[:most]


def distribution(heading: str, weights: dict[str, float]) -> Table:
    rows = [(key, f"{weights[key]:.4g}") for key in largest(weights)]
    return Table([heading, "probability"], rows, omitted=len(weights) - len(rows))


def _shortened(cell: str) -> str:
    half = _LONGEST_CELL_AS_TEXT // 2
    return cell if len(cell) <= _LONGEST_CELL_AS_TEXT else f"{cell[:half]}...{cell[-half:]}"


def _element(tag: str, content: object) -> str:
    import html

    return f"<{tag}>{html.escape(str(content))}</{tag}>"
