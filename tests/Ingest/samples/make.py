# Writes the Stata samples: run it in this folder, with pandas installed.
import pandas as pd

days = pd.to_datetime(["1959-10-01", "1960-07-01"])
units = {unit: unit for unit in ["td", "tc", "tw", "tm", "tq", "th", "ty"]}
pd.DataFrame({**{unit: days for unit in units}, "x": [1.5, 2.5]}).to_stata(
    "dates.dta", convert_dates=units, write_index=False, version=117)

panel = pd.DataFrame({
    "land": pd.Categorical(["Éire", "Éire", "Peru", "Peru"]),
    "when": pd.to_datetime(["2019-10-01", "2020-01-01"] * 2),
    "b": pd.Series([-127, 100, 1, 2], dtype="Int8"),
    "i": pd.Series([-300, None, 3, 4], dtype="Int16"),
    "l": pd.Series([70000, None, 5, 6], dtype="Int32"),
    "f": pd.Series([0.25, None, 7, 8], dtype="float32"),
    "d": [0.1, None, 9, 10]})
for version, order in [(114, "little"), (118, "big"), (119, "little")]:
    data = panel.assign(land=panel.land.astype(str)) if version == 119 else panel
    more = {"convert_strl": ["land"]} if version == 119 else {}
    data.to_stata(f"panel-{version}.dta", convert_dates={"when": "tq"}, write_index=False,
                  version=version, byteorder=order, **more)
