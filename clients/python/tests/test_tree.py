"""`fit_tree`, against the solver's reference problems and least squares."""

import json
from typing import Any

import numpy as np
import pandas as pd
import pytest
from support import REPOSITORY, read_csv

import startime

PROBLEM = REPOSITORY / "tests" / "Solvers" / "problems" / "synthetic-tall"
X = read_csv(PROBLEM.with_suffix(".csv")).set_index("date")
Y = X.pop("y")
TREES = {"M": [3, 4], "Q": [4]}


@pytest.mark.parametrize("solver, field, tolerance", [("admm", "consensus", 1e-8), ("exact", "simple", 1e-6)])
def test_coefficients_are_the_reference(solver: str, field: str, tolerance: float) -> None:
    reference = json.loads(PROBLEM.with_suffix(".json").read_text())
    cell = reference[solver]["selected"]["simple"]
    model = startime.fit_tree(X, Y, TREES, solver=solver, post=False, cap=1)
    assert list(model.coef.index) == list(X.columns)
    assert np.abs(model.coef - reference[solver]["cells"][cell][field]).max() < tolerance
    assert model.lambda1 == pytest.approx(reference["lambda1"][cell % 10])


def test_predictions_are_those_of_least_squares_on_the_groups() -> None:
    model = startime.fit_tree(X.to_numpy(), list(Y + 5), [[4, 4, 4, 4]], intercept=True)
    sums = [X.to_numpy()[:, model.groups == group].sum(axis=1) for group in set(model.groups) - {0}]
    design = np.column_stack([np.ones(len(Y)), *sums])
    assert 1 < design.shape[1] < 17
    expected = design @ np.linalg.lstsq(design, Y + 5, rcond=None)[0]
    np.testing.assert_allclose(model.predict(X.to_numpy()), expected, rtol=0, atol=1e-9)
    assert "no forecast" not in repr(model) and "<img" in model._repr_html_()


def test_numbers_that_look_like_years_or_row_counts_are_data() -> None:
    x = np.column_stack([np.arange(1, 51), np.arange(50) ** 2 % 7])
    model = startime.fit_tree(x, 1990 + np.arange(1, 51), [2], kind="ols", intercept=True)
    np.testing.assert_allclose([model.intercept, *model.coef], [1990, 1, 0], rtol=0, atol=1e-8)


def test_columns_are_matched_by_name() -> None:
    model = startime.fit_tree(X, Y, {"M": [3], "Q": []}, lags={"Q": 4, "M": 12})
    expected = pd.Series(model.predict(X.to_numpy()), X.index)
    pd.testing.assert_series_equal(model.predict(X[X.columns[::-1]].assign(other="text")), expected)
    with pytest.raises(startime.InputError, match="no column M_lag0"):
        model.predict(X.drop(columns="M_lag0"))
    with pytest.raises(startime.InputError, match="3 columns, but the fit has 16"):
        model.predict(np.ones((2, 3)))


@pytest.mark.parametrize(
    "x, y, tree, message",
    [
        (X.assign(M_lag4=X["M_lag4"].drop(X.index[2])), Y, TREES, "^x, row 3, column 5: this is missing"),
        (X.to_numpy(), Y[1:], TREES, f"^x has {len(Y)} rows, but y has {len(Y) - 1}"),
        (X, Y[::-1], TREES, "different indexes"),
        (X.reset_index(), Y, TREES, "^x must hold only numbers"),
        (X, Y, {"M": [3, 4], "Q": [3]}, r"^x has 16 columns, but the variables have 12 \+ 3"),
        (X, Y, [[5, 5]], "adds up to 10, but there are 16"),
    ],
)
def test_wrong_input_is_named(x: Any, y: Any, tree: Any, message: str) -> None:
    with pytest.raises(startime.InputError, match=message):
        startime.fit_tree(x, y, tree)
