"""One fit of a matrix and a tree."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Optional, Union

import numpy as np
import pandas as pd

from ._errors import InputError, StarTimeError
from ._program import call
from ._request import Numbers
from ._results import Figure, as_html, figures_of

Tree = Union[Sequence[int], Sequence[Sequence[int]]]


def _numbers(values: Any, name: str) -> "np.ndarray[Any, np.dtype[np.float64]]":
    try:
        if isinstance(values, (pd.DataFrame, pd.Series)):
            if any(not pd.api.types.is_numeric_dtype(kind) for kind in pd.DataFrame(values).dtypes):
                raise TypeError("it has a column of another type")
            values = values.to_numpy(np.float64, na_value=np.nan)
        return np.asarray(values, np.float64)
    except (TypeError, ValueError) as fault:
        raise InputError(f"{name} must hold only numbers: {fault}") from fault


@dataclass(frozen=True, repr=False, eq=False)
class TreeFit:
    """`coef` and `groups` have a value for each column of x. Group 0 holds the columns that were dropped."""

    coef: "pd.Series[float]"
    intercept: float
    groups: "pd.Series[int]"
    lambda1: float
    lambda2: float
    summary: str
    figures: Mapping[str, Figure]

    def predict(self, x: Any) -> Any:
        """A series for a frame, and otherwise an array. Columns are matched by name if both have names."""
        if isinstance(x, pd.Series):
            x = x.to_frame().T
        columns = self.coef.index
        if isinstance(x, pd.DataFrame) and not any(isinstance(own, pd.RangeIndex) for own in (columns, x.columns)):
            for name in columns.difference(x.columns):
                raise InputError(f"x has no column {name}, which the fit has")
            x = x if columns.equals(x.columns) else x[list(columns)]

        rows = np.atleast_2d(_numbers(x, "x"))
        if rows.shape[1:] != (len(columns),):
            raise InputError(f"x has {rows.shape[-1]} columns, but the fit has {len(columns)}")
        predicted = self.intercept + rows @ self.coef.to_numpy()
        return pd.Series(predicted, index=x.index) if isinstance(x, pd.DataFrame) else predicted

    def __repr__(self) -> str:
        return self.summary

    def _repr_html_(self) -> str:
        return as_html(self.summary, self.figures)


def fit_tree(
    x: Any,
    y: Any,
    tree: Union[Tree, Mapping[str, Tree]],
    lags: Optional[Union[Sequence[int], Mapping[str, int]]] = None,
    **model: object,
) -> TreeFit:
    """Regress `y` on the columns of `x`, fusing and dropping them along `tree`.

    The columns are lags, the most recent first. For several variables, `tree` is a dict with a tree for each in the
    order of their columns, and `lags` says how many columns each has if its tree does not. Further arguments are
    `standardize` and the keys of a model, such as `lambda1`, `lambda2`, `post`, `criterion` and `solver`.
    """
    design, outcomes = _numbers(x, "x"), _numbers(y, "y")
    if design.ndim != 2 or outcomes.shape[1:] not in ((), (1,)):
        raise InputError(f"x must be a matrix and y a vector, but their shapes are {design.shape} and {outcomes.shape}")
    if isinstance(x, pd.DataFrame) and isinstance(y, (pd.Series, pd.DataFrame)) and not x.index.equals(y.index):
        raise InputError("x and y have different indexes; align them, or give arrays to pair the rows by position")

    quiet = model.pop("quiet", None)
    settings = dict(model, tree=tree, lags=lags)
    matrix = {"x": Numbers(design.T), "y": Numbers(outcomes.ravel()), "settings": settings}
    reply = call("fit", {"matrix": matrix, "options": {"quiet": quiet}})
    fitted, by_lag = reply["table"].iloc[0], reply["lags"]
    if len(by_lag) != design.shape[1]:
        raise StarTimeError(f"this model gives no coefficient for each column:\n{reply['summary']}")

    columns = x.columns if isinstance(x, pd.DataFrame) else None
    return TreeFit(
        coef=pd.Series(by_lag["coefficient"].to_numpy(), columns, name="coef"),
        intercept=float(fitted["intercept"]),
        groups=pd.Series(by_lag["group"].to_numpy(), columns, name="group"),
        lambda1=float(fitted["lambda1"]),
        lambda2=float(fitted["lambda2"]),
        summary=reply["summary"],
        figures=figures_of(reply),
    )
