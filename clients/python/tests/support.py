import json
import os
import subprocess
import sysconfig
from pathlib import Path
from typing import Any

import pandas as pd

REPOSITORY = Path(__file__).resolve().parents[3]
STUDY = REPOSITORY / "pipelines" / "gdp-nowcast.toml"
VINTAGES = {day: REPOSITORY / "data" / f"us-{day}.csv" for day in ("2016-06-29", "2016-07-29")}
COMMAND = os.path.join(sysconfig.get_path("scripts"), "startime")


def command(*arguments: object) -> str:
    return subprocess.run([COMMAND, *map(str, arguments)], check=True, capture_output=True, encoding="utf-8").stdout


def command_json(*arguments: object) -> Any:
    return json.loads(command(*arguments, "--json"))


def read_csv(path: object, *dates: str) -> pd.DataFrame:
    table = pd.read_csv(str(path), float_precision="round_trip")
    for name in dates:
        table[name] = pd.to_datetime(table[name]).astype("datetime64[ns]")
    return table


def us(day: str = "2016-07-29") -> pd.DataFrame:
    table = read_csv(VINTAGES[day])
    return table.set_index(pd.to_datetime(table.pop("Date"), format="%m/%d/%y"))


def as_json(value: Any) -> Any:
    """What JSON would hold of a result. Fields with no value are left out, so that both sides agree on them."""
    if isinstance(value, pd.DataFrame):
        return as_json(value.to_dict("records"))
    if isinstance(value, dict):
        return {key: plain for key, item in value.items() if (plain := as_json(item)) is not None}
    if isinstance(value, list):
        return [as_json(item) for item in value]
    if isinstance(value, pd.Timestamp):
        return value.strftime("%Y-%m-%d")
    return None if pd.isna(value) else value
