"""Results, and how they show in a terminal and in a notebook."""

import base64
import html
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Optional, Union

import pandas as pd

_FIGURES_SHOWN = 4


@dataclass(frozen=True, repr=False)
class Figure:
    """A figure in SVG, which shows itself in a notebook."""

    name: str
    svg: str

    def save(self, path: Union[str, "os.PathLike[str]"]) -> None:
        Path(path).write_bytes(self.svg.encode())

    def __repr__(self) -> str:
        return f"<Figure {self.name}>"

    def _repr_svg_(self) -> str:
        return self.svg


def figures_of(reply: Mapping[str, Any]) -> dict[str, Figure]:
    return {name: Figure(name, svg) for name, svg in reply["figures"].items()}


def as_html(summary: str, figures: Mapping[str, Figure]) -> str:
    """Each figure is an image, so that its styles and the notebook's leave each other alone."""
    images = [
        f'<p><img alt="{html.escape(figure.name)}" style="max-width: 100%" '
        f'src="data:image/svg+xml;base64,{base64.b64encode(figure.svg.encode()).decode()}"></p>'
        for figure in list(figures.values())[:_FIGURES_SHOWN]
    ]
    rest = len(figures) - len(images)
    more = f"<p>{rest} more in <code>.figures</code></p>" if rest else ""
    return f'<pre style="white-space: pre-wrap">{html.escape(summary)}</pre>{"".join(images)}{more}'


class Result(pd.DataFrame):
    """A data frame that prints as the command's summary. Whatever is derived from it is a plain frame.

    `parts` holds the rest of the result, such as `summary`, `figures` and further tables. Each is also an attribute.
    """

    _metadata = ["parts", "prints_rows"]
    parts: dict[str, Any] = {}
    prints_rows = False

    summary: str
    figures: dict[str, Figure]
    notes: list[str]
    warnings: list[str]

    # Each of these is a part of one command's result.
    coverage: Optional[float]
    scenario: pd.DataFrame
    lags: pd.DataFrame
    effects: pd.DataFrame
    tests: pd.DataFrame
    news: pd.DataFrame
    page: str
    report: str
    forecasts: pd.DataFrame
    accuracy: pd.DataFrame
    diebold_mariano: pd.DataFrame
    confidence_set: pd.DataFrame
    comparisons: pd.DataFrame
    inclusion_rates: pd.DataFrame
    lag_groups: pd.DataFrame
    selection_rates: pd.DataFrame
    retention_rates: pd.DataFrame
    failures: pd.DataFrame
    simulation: pd.DataFrame

    @classmethod
    def of(cls, reply: Mapping[str, Any]) -> "Result":
        result = cls(reply["table"])
        result.parts = {name: part for name, part in reply.items() if name != "table"} | {"figures": figures_of(reply)}
        return result

    @property
    def _constructor(self) -> Any:
        return pd.DataFrame

    def _is_summarised(self) -> bool:
        return bool(self.parts) and not self.prints_rows

    # Type checkers take the parts from the declarations above, and the columns from pandas.
    if not TYPE_CHECKING:

        def __getattr__(self, name):
            return self.parts[name] if name in self.parts else super().__getattr__(name)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.parts]

    def __repr__(self) -> str:
        return str(self.parts["summary"]) if self._is_summarised() else repr(pd.DataFrame(self))

    def _repr_html_(self) -> Optional[str]:
        if self._is_summarised():
            return as_html(self.parts["summary"], self.parts["figures"])
        rows: Any = pd.DataFrame(self)
        return str(rows._repr_html_() or "") or None
