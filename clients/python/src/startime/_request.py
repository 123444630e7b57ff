"""A call as the JSON that the program takes, with each table in a file beside it."""

import datetime
import json
import math
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from . import _tables
from ._errors import InputError


@dataclass
class Numbers:
    """A vector or a matrix of data, in which the program itself is to find and name what is missing."""

    array: "np.ndarray[Any, np.dtype[np.float64]]"


class _Encoder:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._tables = 0

    def _file(self, table: "pd.DataFrame | pd.Series[float]") -> object:
        self._tables += 1
        path = self._folder / f"{self._tables}.csv"
        _tables.write(table, "table" if self._tables == 1 else f"table_{self._tables}", path)
        return {"$file": str(path)}

    def plain(self, value: object, key: str) -> object:
        if isinstance(value, np.datetime64):
            value = pd.Timestamp(value)
        if value is pd.NaT:
            raise InputError(f"{key} is a missing date")
        if isinstance(value, Numbers):
            return np.where(np.isfinite(value.array), value.array.astype(object), np.array(None)).tolist()
        if isinstance(value, (pd.DataFrame, pd.Series)):
            return self._file(value)
        if isinstance(value, Mapping):
            return {str(name): self.plain(item, str(name)) for name, item in value.items()}
        if isinstance(value, (list, tuple, range, pd.Index)) or isinstance(value, np.ndarray) and value.ndim > 0:
            return [self.plain(item, key) for item in value]
        if isinstance(value, (np.generic, np.ndarray)):
            return self.plain(value.item(), key)
        if isinstance(value, datetime.date):
            return datetime.date(value.year, value.month, value.day).isoformat()
        if isinstance(value, (str, os.PathLike)):
            text = os.fsdecode(value)
            return os.path.expanduser(text) if text.startswith(("~/", "~\\")) else text
        if isinstance(value, float) and not math.isfinite(value):
            raise InputError(f"{key} must be a finite number, not {value}")
        if value is None or isinstance(value, (int, float)):
            return value
        raise InputError(f"{key} cannot be a {type(value).__name__}; give text, numbers, dates, lists or tables")


def write(request: Mapping[str, object], path: Path) -> None:
    plain = _Encoder(path.parent).plain(dict(request, caller=os.getpid()), "the call")
    path.write_text(json.dumps(plain), encoding="ascii")
