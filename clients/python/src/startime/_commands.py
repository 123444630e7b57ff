"""A function for each command. Further keyword arguments are the command's options, with `_` for `-`."""

import datetime
import os
from pathlib import Path
from typing import Any, Mapping, Optional, Sequence, Union

import pandas as pd

from ._program import call
from ._results import Result
from ._tables import named

File = Union[str, "os.PathLike[str]"]
Day = Union[str, datetime.date]
Study = Union[File, Mapping[str, Any]]
Table = Union[File, pd.DataFrame, "pd.Series[Any]"]
Data = Union[Table, Sequence[Union[Table, Mapping[str, Any]]], Mapping[str, Table]]


def _request(study: object, data: Optional[Data], options: Mapping[str, object]) -> dict[str, object]:
    return {"study": study, "data": named(data), "options": options}


def fit(study: Union[Study, Data], data: Optional[Data] = None, **options: object) -> Result:
    """Fit once on all rows. Each row is a model; `.lags` has the coefficient and group of each lag.

    Options include `horizon`, `grid` and `set`. With data in place of the study, they include `target`, `lags`,
    `tree` and `transform`.
    """
    return Result.of(call("fit", _request(study, data, options)))


def nowcast(study: Study, data: Optional[Data] = None, as_of: Optional[Day] = None, **options: object) -> Result:
    """Estimate each unpublished period from what was known on `as_of`, or else from all the data.

    Each row is a target, period and model. Options include `since`, `ahead`, `assume`, `quantiles`, `below` and `set`.
    """
    return Result.of(call("nowcast", _request(study, data, {"as_of": as_of, **options})))


def infer(study: Study, data: Optional[Data] = None, **options: object) -> Result:
    """Give the effect of each variable's lags with its interval. `.tests` has the tests.

    Options include `variable`, `level`, `horizon` and `set`.
    """
    return Result.of(call("infer", _request(study, data, options)))


def track(study: Study, out: File, data: Optional[Data] = None, **options: object) -> Result:
    """Repeat the nowcast on each day with a release, and write its page in the folder `out`.

    `.news` has what moved it, and `.page` the path of the page. Options include `from_`, `to` and `set`.
    """
    return Result.of(call("track", _request(study, data, {"out": out, **options})))


def run(study: Study, out: Optional[File] = None, data: Optional[Data] = None, **options: object) -> Result:
    """Run a backtest or a simulation into the folder `out`, which by default is results/NAME.

    The rows are those of accuracy.csv or simulation.csv. Each other table is a part, such as `.forecasts`.
    After an interrupt the same call carries on. Options include `threads` and `set`.
    """
    return Result.of(call("run", _request(study, data, {"out": out, **options})))


def inspect(file: Data, **options: object) -> Result:
    """List the series in files or tables, or with `values=True` or `releases=True` their figures.

    The keys of a source, such as `sheet` and `date_format`, are options.
    """
    listed = Result.of(call("inspect", _request(None, file, options)))
    listed.prints_rows = bool(options.get("values") or options.get("releases"))
    return listed


def init(files: Optional[Data] = None, **options: object) -> Path:
    """Write a study for these files or tables, or else the example, and return its path. Nothing is overwritten.

    Options include `target` and `out`.
    """
    reply = call("init", _request(None, files, options))
    if not options.get("quiet"):
        print(reply["summary"])
    return Path(reply["path"])
