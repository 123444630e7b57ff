"""The program's warnings and errors, as Python's own."""


class StarTimeWarning(UserWarning):
    """A result stands, but something about it should be checked."""


class StarTimeError(Exception):
    """The program could not finish."""


class InputError(StarTimeError, ValueError):
    """The call, the study or the data are wrong. The message says where and why."""
