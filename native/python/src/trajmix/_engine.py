"""Calls the C library, and turns what it says into Python's exceptions and warnings."""

import ctypes
import json
import re
import threading
import warnings
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from ._columns import Column, column_names, engine_column

Option: TypeAlias = "str | float | bool | np.number[Any] | Iterable[Option] | Mapping[str, Option] | None"
Progress: TypeAlias = Callable[[int, int], object]

_OK, _BAD_INPUT = 0, 1
_SECONDS_BETWEEN_REPORTS = 0.05
_Callback = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_int, ctypes.c_int)

_library = ctypes.CDLL(str(Path(__file__).with_name("libtrajmix.so")))
_library.trajmix_version.restype = ctypes.c_char_p
_library.trajmix_free.argtypes, _library.trajmix_free.restype = [ctypes.c_char_p], None
_library.trajmix_run.argtypes = [
    ctypes.c_char_p,
    ctypes.POINTER(Column),
    ctypes.c_size_t,
    ctypes.c_size_t,
    _Callback,
    ctypes.c_void_p,
    ctypes.POINTER(ctypes.c_char_p),
]


class TrajMixError(Exception):
    """The engine could not do the work."""


class InputError(TrajMixError, ValueError):
    """The data, the formula or an option cannot be used."""


class TrajMixWarning(UserWarning):
    """Something that a reader of the result should know. ``code`` is its kind, such as ``dropped-rows``."""

    code = ""


def version() -> str:
    return str(_library.trajmix_version().decode())


def info() -> dict[str, str]:
    """The engine's version, vector instructions and LAPACK back end."""
    return dict(json.loads(run("info", {})))


def run(
    command: str, options: Mapping[str, Option], data: pd.DataFrame | None = None, progress: Progress | None = None
) -> str:
    """Returns the result's JSON text."""
    fields = {key.replace("_", "-"): value for key, value in options.items() if value is not None}
    if "formula" in options:
        # Another package's argument gets its hint whatever its value, which may be one that JSON cannot hold.
        run("hints", {"names": list(fields)})
    for key in ("family", "grades", "transform"):
        if isinstance(named := fields.get(key), Mapping):
            fields[key] = {outcome: _listed(value) for outcome, value in named.items()}
    request = json.dumps({**fields, "command": command}, default=_plain)
    call = _Call(request, [], 0) if data is None else _call_on(data, request)
    try:
        call.start()
    except RuntimeError as error:
        raise TrajMixError("There is not enough memory to start a thread. Raise ulimit -v or -u, or free some memory.") from error
    try:
        while not call.finished.wait(_SECONDS_BETWEEN_REPORTS):
            if progress is not None:
                progress(*call.state)
    finally:
        call.is_cancelled = True
        call.join()
    if call.status != _OK:
        raise (InputError if call.status == _BAD_INPUT else TrajMixError)(in_python_words(call.text))
    return call.text


def pass_warnings(items: Iterable[Mapping[str, str]], depth: int = 1) -> None:
    """``depth`` counts this package's frames below the user's."""
    for item in items:
        warning = TrajMixWarning(in_python_words(item["message"]))
        warning.code = item["code"]
        warnings.warn(warning, stacklevel=depth + 2)


def in_python_words(message: str) -> str:
    """The engine names options as the command line does."""
    return re.sub(r"('?)(?<![\w-])--([A-Za-z](?:[\w.-]*\w)?)\1", lambda found: f"`{found[2].replace('-', '_')}`", message)


def _call_on(data: pd.DataFrame, request: str) -> "_Call":
    """Only the columns that the request may use are converted, so the others cost nothing and can hold anything."""
    names = column_names(data)
    used = [number - 1 for number in json.loads(run("columns", {"names": names, "request": request}))["used"]]
    try:
        columns = [engine_column(names[place], data.iloc[:, place]) for place in used]
    except (ValueError, OverflowError) as error:
        raise InputError(str(error)) from error
    notes = {
        "other-columns": [names[place] for place in sorted(set(range(len(names))).difference(used))],
        "as-numbers": [names[place] for place, column in zip(used, columns) if column.spells_numbers],
    }
    return _Call(json.dumps({**json.loads(request), **notes}), columns, len(data))


class _Call(threading.Thread):
    """Python raises KeyboardInterrupt only on the main thread, and only between its own steps. So the library runs on another."""

    def __init__(self, request: str, columns: list[Column], rows: int) -> None:
        super().__init__(name="trajmix", daemon=True)
        self.request, self.columns, self.rows = request.encode(), (Column * len(columns))(*columns), rows
        self.finished = threading.Event()
        self.state, self.is_cancelled = (0, 0), False
        self.status: int | None = None
        self.text = "There is not enough memory."

    def run(self) -> None:
        result = ctypes.c_char_p()
        try:
            status = _library.trajmix_run(
                self.request, self.columns, len(self.columns), self.rows, _Callback(self._hear), None, ctypes.byref(result)
            )
            if (text := result.value) is not None:
                self.text, self.status = text.decode(), status
        finally:
            _library.trajmix_free(result)
            self.finished.set()

    def _hear(self, _: object, done: int, total: int) -> bool:
        self.state = (done, total)
        return self.is_cancelled


def _listed(value: Option) -> Option:
    """One outcome's list, as the command line writes it."""
    return ",".join(map(str, value)) if isinstance(value, Iterable) and not isinstance(value, str) else value


def _plain(value: object) -> object:
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, Iterable):
        return list(value)
    raise InputError(f"An option takes text, numbers, or a list or dict of them, not {type(value).__name__}.")
