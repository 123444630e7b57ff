"""Fails unless two files have the same text, and numbers that agree to one part in a million.

Run: python3 alike.py FILE FILE
"""
import math
import re
import sys
from itertools import zip_longest
from pathlib import Path

NUMBER = re.compile(r"(-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?)")


def lines(path):
    return Path(path).read_bytes().decode("utf-8").split("\n")


def agree(one, other):
    left, right = NUMBER.split(one), NUMBER.split(other)
    # A sum that should be zero has rounding for its only digits.
    return left[::2] == right[::2] and all(
        math.isclose(float(a), float(b), rel_tol=1e-6, abs_tol=1e-12) for a, b in zip(left[1::2], right[1::2])
    )


def main(first, second):
    if not Path(first).stat().st_size:
        sys.exit(f"{first} is empty")
    for place, (one, other) in enumerate(zip_longest(lines(first), lines(second), fillvalue="(no line)"), 1):
        if one != other and not agree(one, other):
            sys.exit(f"{second}, line {place}: {other[:200]!r}, where {first} has {one[:200]!r}")


if __name__ == "__main__":
    main(*sys.argv[1:])
