"""Each function gives exactly what its command gives."""

import datetime
import pickle
import shutil
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from support import REPOSITORY, STUDY, VINTAGES, as_json, command, command_json, read_csv, us

import startime

SMALL: dict[str, Any] = {
    "horizon": 0,
    "target": {"series": "GDPC1", "transform": "dlog", "scale": 400, "lags": 1},
    "predictor": [{"series": ["PAYEMS", "INDPRO"], "transform": "dlog", "lags": np.int64(6), "tree": (3, 2)}],
    "backtest": {"window": 100, "from": datetime.date(2012, 1, 1)},
}
SMALL_TOML = f"""horizon = 0
source.path = '{VINTAGES["2016-07-29"]}'
target = {{ series = "GDPC1", transform = "dlog", scale = 400, lags = 1 }}
predictor = {{ series = ["PAYEMS", "INDPRO"], transform = "dlog", lags = 6, tree = [3, 2] }}
backtest = {{ window = 100, from = 2012-01-01 }}
"""


def small_file() -> Path:
    Path("small.toml").write_text(SMALL_TOML, encoding="utf-8")
    return Path("small.toml")


def test_a_nowcast_has_the_fields_of_the_json_in_its_order() -> None:
    flags = ["--as-of", "2016-07-29", "--since", "2016-06-29", "--quantiles", "0.1,0.9", "--below", "-1"]
    flags += ["--set", "model.startime.edge=complete"]
    expected = command_json("nowcast", STUDY, *flags)
    result = startime.nowcast(
        STUDY,
        as_of=pd.Timestamp("2016-07-29 23:30", tz="America/New_York"),
        since="2016-06-29",
        quantiles=[0.1, 0.9],
        below=-1,
        set={"model.startime.edge": "complete"},
    )

    assert list(result.columns) == list(expected["nowcasts"][0])
    assert as_json(result) == as_json(expected["nowcasts"])
    assert result["date"].dtype == "datetime64[ns]"
    assert result["last_observation"][0]["PAYEMS"] == pd.Timestamp("2016-06-01")
    assert result.coverage == 0.9
    assert repr(result) == command("nowcast", STUDY, *flags).rstrip()


def test_a_scenario_is_the_commands() -> None:
    expected = command_json("nowcast", STUDY, "--assume", "PAYEMS:2016-07=144500")
    result = startime.nowcast(STUDY, assume={"PAYEMS:2016-07": 144500})
    assert as_json(result) == as_json(expected["nowcasts"])
    assert as_json(result.scenario) == expected["scenario"]


def test_a_dict_with_frames_of_mixed_frequencies_fits_as_the_files_do() -> None:
    expected = command_json("fit", small_file(), "--grid")["models"]
    gdp = pd.Series(us()["GDPC1"].dropna().to_period("Q"), name="other")
    data: dict[str, Any] = {"GDPC1": gdp, "monthly": us()[["PAYEMS", "INDPRO"]]}
    result = startime.fit(SMALL, data, grid=True)

    assert as_json(result) == as_json(expected)
    lags = result.lags.query("model == 'post' and variable == 'INDPRO'")
    assert list(lags["lag"]) == [1, 2, 3, 4, 5, 6]
    assert list(lags["coefficient"]) == expected[0]["variables"][1]["coefficients"]


def test_paths_in_a_dict_start_from_the_working_folder() -> None:
    shutil.copy(VINTAGES["2016-07-29"], "états-unis.csv")
    result = startime.fit({**SMALL, "source": {"path": Path("états-unis.csv")}})
    assert as_json(result) == as_json(command_json("fit", small_file())["models"])


def test_data_take_the_place_of_a_files_sources() -> None:
    result = startime.fit(small_file(), us("2016-06-29"))
    expected = command_json("fit", small_file(), "--set", f"source.path={VINTAGES['2016-06-29']}")["models"]
    assert as_json(result) == as_json(expected) != as_json(command_json("fit", small_file())["models"])


def test_frames_may_be_vintages() -> None:
    expected = as_json(command_json("nowcast", STUDY, "--as-of", "2016-07-01")["nowcasts"])
    sources = [{"data": us(day), "vintage": day} for day in VINTAGES]
    assert as_json(startime.nowcast(STUDY, sources, "2016-07-01")) == expected

    shutil.copytree(REPOSITORY / "data", "us", ignore=shutil.ignore_patterns("[!u]*"))
    long = startime.inspect("us", releases=True)
    assert long["realtime_end"].isna().any()
    assert as_json(startime.nowcast(STUDY, long, "2016-07-01")) == expected


def test_a_fit_needs_no_study() -> None:
    file = REPOSITORY / "data" / "simulated-variance.csv"
    expected = command_json("fit", file, "--target", "variance", "--transform", "log", "--tree", "5,4")["models"]
    result = startime.fit(read_csv(file, "date"), target="variance", transform="log", tree=[5, 4])
    assert as_json(result) == as_json(expected)


def test_inference_is_the_commands() -> None:
    expected = command_json("infer", STUDY, "--variable", "PAYEMS", "--variable", "INDPRO", "--level", "0.9")
    result = startime.infer(STUDY, variable=["PAYEMS", "INDPRO"], level=0.9)
    assert as_json(result) == as_json(result.effects) == as_json(expected["effects"])
    assert as_json(result.tests) == as_json(expected["tests"])
    assert len(result.figures) == 2


def test_a_tracker_is_the_commands() -> None:
    command("track", STUDY, "--out", "shell", "--from", "2016-06-29")
    result = startime.track(STUDY, out="suivi é", from_="2016-06-29")
    assert as_json(result) == as_json(read_csv("shell/track.csv"))
    assert as_json(result.news) == as_json(read_csv("shell/news.csv"))
    assert result["as_of"].dtype == result.news["observation"].dtype == "datetime64[ns]"
    assert Path(result.page).samefile("suivi é/nowcast.html")
    assert repr(result).startswith("As of 29 July 2016")


def test_a_run_on_frames_is_the_commands_and_verifies() -> None:
    command("run", small_file(), "--out", "shell")
    result = startime.run(SMALL, data=us())
    assert as_json(result) == as_json(read_csv("shell/accuracy.csv"))
    assert as_json(result.forecasts) == as_json(read_csv("shell/forecasts.csv"))
    assert as_json(result.diebold_mariano) == as_json(read_csv("shell/diebold-mariano.csv"))
    assert result.failures.empty and result.failures["date"].dtype == "datetime64[ns]"
    assert Path(result.report).samefile("results/study/report.html")

    with pytest.raises(startime.InputError, match="other data"):
        startime.run(SMALL, data=us("2016-06-29"))
    assert "identical" in command("verify", "results/study").lower()


def test_a_simulation_gives_its_table() -> None:
    study = {"simulation": {"design": "ar-1", "n": 50, "replications": 2}, "model": {"kind": "ols"}}
    assert as_json(startime.run(study, "out")) == as_json(read_csv("out/simulation.csv"))


def test_init_writes_the_example_or_a_study_of_frames() -> None:
    assert startime.init() == Path("study.toml")
    assert Path("data/us-2016-06-29.csv").read_bytes() == VINTAGES["2016-06-29"].read_bytes()

    study = startime.init(us()[["GDPC1", "PAYEMS"]], target="PAYEMS", out="own")
    assert {model["target"] for model in command_json("fit", study)["models"]} == {"PAYEMS"}


def test_a_result_shows_its_figures_and_a_selection_is_a_plain_frame() -> None:
    result = startime.fit(small_file(), figures="drawn")
    saved = {path.stem: path.read_bytes().decode() for path in Path("drawn").glob("*.svg")}
    assert {name: figure._repr_svg_() for name, figure in result.figures.items()} == saved

    page = ElementTree.fromstring(f"<div>{result._repr_html_()}</div>".replace('"></p>', '"/></p>'))
    assert page.findtext("pre") == command("fit", small_file()).rstrip()
    assert len(page.findall("p/img")) == 4

    for derived in (result[["name", "forecast"]], result.head(1), pd.concat([result, result])):
        assert "forecast" in derived.columns and not isinstance(derived, startime.Result)
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
