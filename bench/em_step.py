"""Print the seconds of one EM step of statsmodels' DynamicFactorMQ.

Usage: python3 em_step.py PANEL.csv FACTORS ORDER, where the first column is quarterly.
"""
import sys
import time
import warnings

try:
    import pandas as pd  # type: ignore
    from statsmodels.tsa.api import DynamicFactorMQ  # type: ignore
except ImportError:
    sys.exit(3)


def seconds(model: DynamicFactorMQ, steps: int) -> float:
    start = time.perf_counter()
    model.fit(maxiter=steps, tolerance=0, disp=False, return_params=True)
    return time.perf_counter() - start


def main(path: str, factors: int, order: int) -> None:
    warnings.simplefilter("ignore")
    panel = pd.read_csv(path)
    panel.index = pd.period_range("1960-01", periods=len(panel), freq="M")
    quarterly = panel.iloc[2::3, :1]
    quarterly.index = quarterly.index.asfreq("Q")
    model = DynamicFactorMQ(panel.iloc[:, 1:], endog_quarterly=quarterly, factors=1, factor_multiplicities=factors,
                            factor_orders=order, idiosyncratic_ar1=False)
    # The difference leaves out the starting values.
    few, many = (min(seconds(model, steps) for _ in range(2)) for steps in (2, 8))
    print((many - few) / 6)


main(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]))
