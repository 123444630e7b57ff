"""A table reaches the program with its own days, digits and names."""

import datetime
from typing import Any

import numpy as np
import pandas as pd
import pytest

import startime


def seen(data: Any) -> pd.DataFrame:
    return pd.DataFrame(startime.inspect(data, values=True))


def days(data: Any) -> list[str]:
    return [str(day)[:10] for day in seen(data)["date"]]


def series(index: Any) -> "pd.Series[float]":
    return pd.Series(np.sqrt(np.arange(len(index)) + 2.0), index, name="x")


def test_no_digit_is_lost() -> None:
    random = np.random.default_rng(1)
    values = np.append(random.normal(size=3000) * 10.0 ** random.integers(-300, 300, 3000), [0, 5e-324, 0.1 + 0.2])
    assert list(seen(pd.Series(values, pd.date_range("2000-01-01", periods=len(values))))["value"]) == list(values)


@pytest.mark.parametrize("kind", ["float32", "Float64", "Int64", "boolean", "object"])
def test_each_kind_of_number_keeps_its_value_and_its_place(kind: Any) -> None:
    values: list[Any] = [1, None, 0, 1] if kind in ("Int64", "boolean") else [0.1, None, 1 / 3, 2.0]
    given = pd.Series(values, pd.period_range("2020-01", periods=4, freq="M"), dtype=kind)
    read = seen(given)
    assert list(read["value"]) == [float(value) for value in given.dropna()]
    assert list(read["date"].dt.month) == [1, 3, 4]


@pytest.mark.parametrize("zone", ["Asia/Tokyo", "America/Los_Angeles"])
def test_a_time_belongs_to_the_day_of_its_own_zone(zone: str) -> None:
    times = pd.to_datetime(["2021-03-12 00:30", "2021-03-13 23:30", "2021-03-14 23:30", "2021-03-15 00:30"])
    expected = ["2021-03-12", "2021-03-13", "2021-03-14", "2021-03-15"]
    assert days(series(times.tz_localize(zone))) == expected
    assert days(series(times.tz_localize(zone)).rename_axis("when").reset_index()) == expected


@pytest.mark.parametrize(
    "unit, first, frequency, expected",
    [
        ("D", "2020-02-28", "daily", ["2020-02-28", "2020-02-29"]),
        ("W-FRI", "2020-01-01", "weekly", ["2020-01-03", "2020-01-10"]),
        ("M", "2020-02", "monthly", ["2020-02-01", "2020-03-01"]),
        ("Q", "2020Q2", "quarterly", ["2020-04-01", "2020-07-01"]),
        ("Q-MAR", "2020Q1", "quarterly", ["2019-04-01", "2019-07-01"]),
        ("Q-JAN", "2020Q1", "quarterly", ["2019-02-01", "2019-05-01"]),
        ("Y", "2010", "annual", ["2010-01-01", "2011-01-01"]),
        (pd.offsets.YearEnd(month=3), "2010", "annual", ["2009-04-01", "2010-04-01"]),
        ("Y", "1600", "annual", ["1600-01-01", "1601-01-01"]),
    ],
)
def test_a_period_keeps_its_days(unit: Any, first: str, frequency: str, expected: list[str]) -> None:
    given = series(pd.period_range(first, periods=12, freq=unit))
    assert days(given)[:2] == expected
    assert list(startime.inspect(given)["frequency"]) == [frequency]


def test_dates_may_be_objects_text_or_years() -> None:
    months = [datetime.date(2020, month, 1) for month in (1, 2, 3)]
    expected = [str(month) for month in months]
    assert days(series(months)) == days(series(expected)) == expected
    assert days(series(range(2001, 2004))) == ["2001-01-01", "2002-01-01", "2003-01-01"]


def test_the_labels_of_picked_rows_are_not_dates() -> None:
    frame = series(pd.date_range("2000-01-01", periods=2010)).rename_axis("day").reset_index()[2001:2004]
    assert days(frame) == [str(day)[:10] for day in frame["day"]]
    assert list(seen(series(range(2010))[5:8])["value"]) == list(series(range(2010))[5:8])


def test_a_missing_value_shifts_no_undated_row() -> None:
    assert list(seen(pd.Series([1.5, None, 3.5, 4.5]))["date"]) == [1, 3, 4]
    assert list(seen(pd.DataFrame({"a": [1.5, None, 3.5], "b": [2.5, None, 1.5]}))["date"]) == [1, 3, 1, 3]


def test_indexes_and_columns_may_have_levels() -> None:
    wide = pd.DataFrame({"a": [1.5, 2.5, 3.5], "b": [4.5, 5.5, 6.5]}, pd.date_range("2020-01-01", periods=3))
    assert seen({"value": wide.stack().rename_axis(["date", "series"])}).equals(seen(wide))
    assert list(seen(pd.concat({"close": wide}, axis=1))["series"].unique()) == ["close_a", "close_b"]


def test_names_come_back_as_they_were() -> None:
    names = ["BIP, real", 'the "old" one', "国内総生産", "100%25", "=A1", "007", "NA"]
    index = pd.period_range("2000-01", periods=60, freq="M")
    frame = pd.DataFrame(np.random.default_rng(2).normal(size=(60, len(names))), index, names)
    assert list(startime.inspect(frame)["series"]) == names

    study = {"target": {"series": names, "lags": 1}, "model": {"kind": "ar"}, "backtest": {"window": 50}}
    assert list(startime.run(study, "résultats", frame)["target"]) == names
    assert list(startime.inspect({"a/b: é": frame["007"]})["series"]) == ["a/b: é"]
