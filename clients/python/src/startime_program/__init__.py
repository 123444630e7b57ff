"""The `startime` command. It is a package of its own so that starting it does not load pandas."""

import os
import signal
import subprocess
import sys
from pathlib import Path

PATH = Path(__file__).parent / "files" / ("startime.exe" if sys.platform == "win32" else "startime")


def main() -> int:
    command = [str(PATH), *sys.argv[1:]]
    if sys.platform != "win32":
        # Python ignores these, and the program would inherit that.
        for number in (signal.SIGPIPE, signal.SIGXFSZ):
            signal.signal(number, signal.SIG_DFL)
        os.execv(PATH, command)
    else:
        # Ctrl-C reaches the program too, which is left to save its work and say so.
        signal.signal(signal.SIGINT, lambda number, frame: None)
        return subprocess.call(command)
