"""Runs the program for one request, and passes on what it says."""

import os
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import startime_program

from . import _reply, _request
from ._errors import InputError, StarTimeError, StarTimeWarning

_PATIENCE_SECONDS = 5
_WRONG_INPUT = 2


class _Listener:
    """Shows notes and progress as they come, and keeps the rest."""

    def __init__(self) -> None:
        self.warnings: list[str] = []
        self.errors: list[str] = []
        self._shown = ""

    @staticmethod
    def _say(text: str) -> None:
        if sys.stderr is not None:
            print(text, end="", file=sys.stderr, flush=True)

    def show(self, progress: str) -> None:
        if progress != self._shown:
            self._say("\r" + progress.ljust(len(self._shown)) + ("" if progress else "\r"))
            self._shown = progress

    def hear(self, lines: Iterable[str]) -> None:
        for line in lines:
            kind, _, field = line.rstrip("\n").partition("\t")
            if kind == "progress":
                self.show(unquote(field))
            elif kind == "note":
                self.show("")
                self._say(f"note: {unquote(field)}\n")
            elif kind == "warning":
                self.warnings.append(unquote(field))
            elif kind != "status":
                # Anything but an event is the system's word on a program that could not start, or that crashed.
                self.errors.append(unquote(field) if kind == "error" else line.rstrip())


def _converse(command: str, request: Path, listener: _Listener) -> int:
    try:
        program = subprocess.Popen(
            [str(startime_program.PATH), command],
            env={**os.environ, "STARTIME_REQUEST": str(request)},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError as fault:
        raise StarTimeError(f"{startime_program.PATH} cannot be started: {fault.strerror}") from fault

    with program:
        try:
            listener.hear(program.stdout or [])
            return program.wait()
        finally:
            # After an interrupt: the program ends when its request is withdrawn.
            request.unlink()
            try:
                program.wait(_PATIENCE_SECONDS)
            except subprocess.TimeoutExpired:
                program.kill()
            listener.show("")


def call(command: str, request: Mapping[str, object]) -> dict[str, Any]:
    """The reply. Warnings point at the caller of whichever function calls this."""
    listener = _Listener()
    with tempfile.TemporaryDirectory(prefix="startime-") as name:
        folder = Path(name).absolute()
        _request.write(request, folder / "request.json")
        status = _converse(command, folder / "request.json", listener)

        for warning in listener.warnings:
            warnings.warn(warning, StarTimeWarning, stacklevel=3)
        if status != 0:
            message = "\n".join(listener.errors) or f"startime {command} ended with status {status}"
            raise InputError(message) if status == _WRONG_INPUT else StarTimeError(message)

        with open(folder / "reply", encoding="utf-8", newline="\n") as lines:
            return dict(_reply.read(lines))
