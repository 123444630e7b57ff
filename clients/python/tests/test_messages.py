"""Errors, warnings, notes, progress and interrupts."""

import _thread
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest
from support import COMMAND, STUDY, us

import startime

LONG = {"simulation": {"design": "ar-1", "n": 50, "replications": 10_000_000}, "model": {"kind": "ols"}}
MONTHS = pd.period_range("2020-01", periods=3, freq="M")


def wait_for(condition: Callable[[], bool]) -> None:
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


def saved_units() -> int:
    return sum(path.is_file() for path in Path("out").glob("units/**/*"))


def is_running() -> bool:
    """A unit of the long study takes a small part of this wait."""
    saved = saved_units()
    time.sleep(4)
    return saved_units() > saved


@pytest.mark.parametrize(
    "study, data, options, message",
    [
        ("absent é.toml", None, {}, "^absent é.toml: there is no such study file$"),
        (STUDY, None, {"sinse": "2016-06-29"}, '^there is no argument "sinse"; the nearest is since$'),
        (STUDY, None, {"as_of": "June"}, 'takes a date such as 2016-06-29, not "June"'),
        (STUDY, None, {"as_of": pd.NaT}, "^as_of is a missing date$"),
        (STUDY, None, {"as_of": MONTHS[0]}, "^as_of cannot be a Period"),
        (STUDY, None, {"below": np.nan}, "^below must be a finite number"),
        (STUDY, [1.5, 2.5], {}, "^table_1 must be a table or a path, not 1.5$"),
        (STUDY, {"gdp": pd.Series([1, np.inf, 2], MONTHS)}, {}, '^gdp, row 2: .*"inf" is not a finite number'),
        (STUDY, pd.Series([1, 2, 3], MONTHS[[0, 1, 1]]), {}, "^table, row 3: .* 2 on row 2 and 3 on row 3"),
        (pd.Series([1, 2, 3], MONTHS), None, {}, "tables go in `data`"),
        (
            {"target": {"series": "GDPC1"}, "predictor": [{"series": "TCU"}, {"series": "IR", "lag": 3}]},
            us(),
            {},
            "^the study's predictor.2.lag: .*lags",
        ),
    ],
)
def test_wrong_input_is_named(study: Any, data: Any, options: dict[str, Any], message: str) -> None:
    with pytest.raises(startime.InputError, match=message):
        startime.nowcast(study, data, **options)


def test_another_failure_is_not_an_input_error(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr("startime_program.PATH", Path("absent"))
    with pytest.raises(startime.StarTimeError, match="absent cannot be started") as raised:
        startime.fit(STUDY)
    assert not isinstance(raised.value, ValueError)


def test_warnings_are_the_commands_and_point_at_the_caller() -> None:
    said = subprocess.run([COMMAND, "fit", str(STUDY)], capture_output=True, encoding="utf-8").stderr.splitlines()
    with pytest.warns(startime.StarTimeWarning) as caught:
        result = startime.fit(STUDY)
    expected = [line.removeprefix("warning: ") for line in said if line.startswith("warning: ")]
    assert [str(warning.message) for warning in caught] == result.warnings == expected
    assert {warning.filename for warning in caught} == {__file__}


def test_notes_show_unless_quiet(capsys: pytest.CaptureFixture[str]) -> None:
    frame = pd.DataFrame({"x": [1.5, 2.5, 4.5], "remark": ["one", "two", "three"], "z": [2.5, 1.5, 0.5]}, MONTHS)
    frame["empty"] = np.nan
    startime.inspect({"mine": frame})
    assert "note: mine: left out" in capsys.readouterr().err
    startime.inspect({"mine": frame}, quiet=True)
    assert capsys.readouterr().err == ""


def test_progress_shows_and_an_interrupt_stops_the_program(capsys: pytest.CaptureFixture[str]) -> None:
    def interrupt() -> None:
        try:
            wait_for(lambda: saved_units() >= 5)
        finally:
            _thread.interrupt_main()

    # A process that a shell starts in the background ignores interrupts.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        startime.run(LONG, "out", threads=1)
    assert "\rstudy [" in capsys.readouterr().err
    assert not is_running()


def test_the_program_ends_with_its_caller() -> None:
    caller = subprocess.Popen([sys.executable, "-c", f"import startime; startime.run({LONG}, 'out', threads=1)"])
    try:
        wait_for(lambda: saved_units() >= 5)
    finally:
        caller.kill()
        caller.wait()
    time.sleep(1)
    assert not is_running()
