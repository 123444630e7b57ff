"""Reads the program's reply: a tree of typed values, with a line for each node."""

import datetime
from collections.abc import Iterator
from typing import Any
from urllib.parse import unquote

import numpy as np
import pandas as pd

_EPOCH = datetime.date(1970, 1, 1)
_MOST_DAYS = pd.Timedelta.max.days


def _cell(kind: str, field: str) -> Any:
    if field == "":
        return None
    if kind == "text":
        return unquote(field)
    if kind == "whole":
        return int(field)
    if kind == "date":
        day = _EPOCH + datetime.timedelta(int(field))
        return pd.Timestamp(day) if abs(int(field)) < _MOST_DAYS else day
    return bool(float.fromhex(field)) if kind == "flag" else float.fromhex(field)


def _column(kind: str, fields: list[str]) -> Any:
    """An array of the column's own type. Days beyond the reach of pandas' nanoseconds stay Python's dates."""
    if kind == "date" and all(abs(int(field or 0)) < _MOST_DAYS for field in fields):
        return np.array([int(field) if field else "NaT" for field in fields], "datetime64[D]").astype("datetime64[ns]")
    cells = [_cell(kind, field) for field in fields]
    if kind == "number" or kind == "whole" and None in cells:
        return np.array(cells, np.float64)
    return np.array(cells, {"whole": np.int64, "flag": object if None in cells else bool}.get(kind, object))


def _objects(items: list[Any]) -> Any:
    """NumPy would make a matrix of lists that are equally long."""
    array = np.empty(len(items), object)
    for at, item in enumerate(items):
        array[at] = item
    return array


def read(lines: Iterator[str], is_column: bool = False) -> Any:
    shape, detail, *fields = next(lines).split("\t")[:-1]
    if shape == "scalar":
        return _cell(detail, fields[0])
    if shape == "vector":
        return _column(detail, fields) if is_column else [_cell(detail, field) for field in fields]
    if shape == "sequence":
        items = [read(lines) for _ in range(int(detail))]
        return _objects(items) if is_column else items
    if shape == "record":
        return {unquote(name): read(lines) for name in fields}
    if shape == "frame":
        return pd.DataFrame({unquote(name): read(lines, is_column=True) for name in fields})
    return None
