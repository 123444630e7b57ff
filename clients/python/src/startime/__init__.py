"""Nowcast and forecast from many lags and mixed frequencies.

>>> import startime
>>> study = startime.init()
>>> startime.nowcast(study, as_of="2016-06-29")
"""

from importlib.metadata import version

from ._commands import fit, infer, init, inspect, nowcast, run, track
from ._errors import InputError, StarTimeError, StarTimeWarning
from ._results import Figure, Result
from ._tree import TreeFit, fit_tree

__version__ = version("startime")

__all__ = [
    "Figure",
    "InputError",
    "Result",
    "StarTimeError",
    "StarTimeWarning",
    "TreeFit",
    "fit",
    "fit_tree",
    "infer",
    "init",
    "inspect",
    "nowcast",
    "run",
    "track",
]
