"""Print statsmodels.json: DynamicFactorMQ's results at fixed parameters.

Run: python3 statsmodels_fixture.py > statsmodels.json
"""
import json

import numpy as np
import pandas as pd  # type: ignore
from statsmodels.tsa.api import DynamicFactorMQ  # type: ignore

MONTHS, MONTHLY, QUARTERLY = 48, 5, 2
TRIANGLE = [1, 2, 3, 2, 1]
LOADINGS = [[.9, .1], [.7, -.5], [-.4, .8], [.5, .6], [.2, -.9],
            [.3, .1], [-.1, .25]]
COEFFICIENTS = [[.5, .2, .2, -.1], [-.3, .4, .1, .15]]
SHOCK_ROOT = np.array([[1, 0], [.3, .8]])
VARIANCES = [.3, .6, .5, .9, .4, .05, .1]
RELEASES = [(0, 44), (1, 43), (1, 44), (3, 45), (6, 44)]
TARGET, PERIOD = 5, 47
DATES = pd.period_range("2000-01", periods=MONTHS, freq="M")


def simulate() -> pd.DataFrame:
    random = np.random.default_rng(1)
    factors = np.zeros((MONTHS + 50, 2))
    for t in range(2, len(factors)):
        lags = np.concatenate([factors[t - 1], factors[t - 2]])
        shock = SHOCK_ROOT @ random.normal(size=2)
        factors[t] = np.dot(COEFFICIENTS, lags) + shock
    noise = random.normal(size=(len(factors), len(VARIANCES)))
    data = factors @ np.transpose(LOADINGS) + noise * np.sqrt(VARIANCES)
    for i in range(MONTHLY, MONTHLY + QUARTERLY):
        data[:, i] = np.convolve(data[:, i], TRIANGLE)[:len(data)]
    data = data[-MONTHS:].round(3)
    data[np.arange(MONTHS) % 3 != 2, MONTHLY:] = np.nan
    data[:14, 2] = data[30:, 4] = data[20] = data[7:10, 0] = np.nan
    for i, end in enumerate([45, 45, 44, 46, 30, 42, 45]):
        data[end:, i] = np.nan
    return pd.DataFrame(data, index=DATES).add_prefix("y")


def model(data: pd.DataFrame) -> DynamicFactorMQ:
    return DynamicFactorMQ(
        data, k_endog_monthly=MONTHLY, factors=1, factor_multiplicities=2,
        factor_orders=2, idiosyncratic_ar1=False, standardize=False)


def main() -> None:
    new = simulate()
    old = new.copy()
    for series, period in RELEASES:
        old.iloc[period, series] = np.nan
    parameters = np.concatenate([
        np.ravel(LOADINGS), np.ravel(COEFFICIENTS),
        SHOCK_ROOT[np.tril_indices(2)], VARIANCES])
    before, after = (model(data).smooth(parameters) for data in (old, new))
    news = after.news(before, impact_date=DATES[PERIOD],
                      comparison_type="previous")
    cells = [(DATES[t], f"y{i}") for i, t in RELEASES]
    impact = (DATES[PERIOD], f"y{TARGET}")
    design = after.model["design"][TARGET]
    covariance = after.smoothed_state_cov[:, :, PERIOD]
    fixture = {
        "panel": json.loads(new.T.to_json(orient="values")),
        "weights": [[1]] * MONTHLY + [TRIANGLE] * QUARTERLY,
        "loadings": LOADINGS,
        "coefficients": COEFFICIENTS,
        "shocks": (SHOCK_ROOT @ SHOCK_ROOT.T).tolist(),
        "variances": VARIANCES,
        "releases": RELEASES,
        "cell": [TARGET, PERIOD],
        "likelihoods": [before.llf, after.llf],
        "nowcasts": [design @ result.smoothed_state[:, PERIOD]
                     for result in (before, after)],
        "nowcast_variance": [design @ covariance @ design],
        "expected": [news.update_forecasts[cell] for cell in cells],
        "news_weights": [news.weights.loc[cell, impact] for cell in cells],
    }
    lines = (f'  "{key}": {json.dumps(fixture[key])}' for key in fixture)
    print("{\n" + ",\n".join(lines) + "\n}")


if __name__ == "__main__":
    main()
