"""pandas frames and series as CSV files that the program reads to the same days and digits."""

import datetime
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Optional, Union

import numpy as np
import pandas as pd

_MONTHS_IN = {"M": 1, "Q": 3, "A": 12, "Y": 12}


def named(data: object) -> object:
    """Gives each series of a dict the name of its key."""
    if not isinstance(data, Mapping):
        return data
    return {key: item.rename(key) if isinstance(item, pd.Series) else item for key, item in data.items()}


def _period(period: pd.Period) -> str:
    """The program takes a calendar period by its first day, and a week or a fiscal period by its last."""
    unit = period.freqstr.split("-")[0]
    if unit not in _MONTHS_IN and unit not in ("W", "D", "B"):
        return _moment(period.start_time)
    first = period.asfreq("D", "start")
    is_calendar = unit in _MONTHS_IN and (first.month - 1) % _MONTHS_IN[unit] == 0
    day = first if is_calendar else period.asfreq("D", "end")
    return datetime.date(day.year, day.month, day.day).isoformat()


def _moment(moment: datetime.datetime) -> str:
    """What a clock in the time's own zone shows."""
    return moment.replace(tzinfo=None).isoformat(" ").removesuffix(" 00:00:00")


def _cell(value: Any) -> Any:
    if isinstance(value, pd.Period):
        return _period(value)
    return _moment(value) if isinstance(value, datetime.datetime) else value


def _column(values: "pd.Series[Any]") -> "pd.Series[Any]":
    if pd.api.types.is_datetime64_any_dtype(values):
        return pd.Series(values.dt.tz_localize(None))
    if pd.api.types.is_bool_dtype(values) or pd.api.types.is_float_dtype(values):
        return pd.Series(values.to_numpy(np.float64, na_value=np.nan), index=values.index)
    if pd.api.types.is_numeric_dtype(values):
        return values
    return values.astype(object).map(_cell, na_action="ignore")


def _heading(name: object) -> str:
    if isinstance(name, tuple):
        return "_".join(str(part) for part in name if part != "")
    return str(name)


def _index_heading(level: "pd.Index[Any]", frame: pd.DataFrame) -> Optional[str]:
    """Whole numbers with no name may be years, or only row labels. Beside a column of dates they are left out."""
    if level.name is not None:
        return str(level.name)
    if level.inferred_type in ("datetime64", "datetime", "date", "period"):
        return "date"
    if level.inferred_type != "integer":
        return ""
    return "" if all(pd.api.types.is_numeric_dtype(kind) for kind in frame.dtypes) else None


def write(table: Union[pd.DataFrame, "pd.Series[Any]"], label: str, path: Path) -> None:
    """A series with no name takes `label`."""
    if isinstance(table, pd.Series):
        table = table.to_frame(label if table.name is None else _heading(table.name))
    levels = [table.index.get_level_values(level) for level in range(table.index.nlevels)]
    columns = [(name, level.to_series()) for level in levels if (name := _index_heading(level, table)) is not None]
    columns += [(_heading(name), table.iloc[:, at]) for at, name in enumerate(table.columns)]
    cells = pd.DataFrame({at: _column(values.reset_index(drop=True)) for at, (_, values) in enumerate(columns)})

    # The program passes over an empty row, which would shift an undated series. One that says NA is a gap.
    cells.to_csv(path, index=False, header=[heading for heading, _ in columns], na_rep="NA", encoding="utf-8")
