"""Puts a frame's columns in the engine's three forms: numbers, text and factors."""

import ctypes
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

Data: TypeAlias = "pd.DataFrame | Mapping[str, ArrayLike]"

_NUMBER_KINDS = ("floating", "integer", "mixed-integer-float", "decimal", "empty")
_LARGEST_EXACT_INTEGER = 2**53


class Column(ctypes.Structure):
    """trajmix_column. ctypes keeps alive whatever its fields point to."""

    _fields_ = [
        ("name", ctypes.c_char_p),
        ("numbers", ctypes.POINTER(ctypes.c_double)),
        ("texts", ctypes.POINTER(ctypes.c_char_p)),
        ("codes", ctypes.POINTER(ctypes.c_int32)),
        ("levels", ctypes.POINTER(ctypes.c_char_p)),
        ("level_count", ctypes.c_size_t),
    ]


def as_frame(data: Data) -> pd.DataFrame:
    """A copy, so that later edits do not change a fit. The named levels of an index become columns too."""
    if not isinstance(data, pd.DataFrame | Mapping):
        raise TypeError(f"data must be a pandas DataFrame or a dict of arrays, not {type(data).__name__}.")
    frame = pd.DataFrame(data if isinstance(data, pd.DataFrame) else dict(data), copy=True)
    for name in frame.index.names:
        if name is not None and name not in frame.columns:
            frame[name] = frame.index.get_level_values(name)
    return frame


def engine_columns(frame: pd.DataFrame) -> "ctypes.Array[Column]":
    columns = [_column(_utf8(name), values) for name, values in frame.items()]
    return (Column * len(columns))(*columns)


def _column(name: bytes, values: pd.Series) -> Column:
    kind = pd.api.types.infer_dtype(values, skipna=True)
    if kind == "categorical":
        return _factor(name, values.cat.codes.to_numpy(), [_label(level) for level in values.cat.categories])
    if kind == "boolean":
        return _factor(name, values.astype("boolean").astype("Int32").fillna(-1).to_numpy("int32"), ["FALSE", "TRUE"])
    if kind in ("timedelta64", "timedelta"):
        return _numbers(name, pd.to_timedelta(values) / pd.Timedelta(days=1))
    if kind in ("datetime64", "datetime"):
        values = pd.to_datetime(values, utc=True).dt.strftime("%Y-%m-%d %H:%M:%S.%f")
    elif kind in _NUMBER_KINDS and not (kind == "integer" and (values.dropna().abs() >= _LARGEST_EXACT_INTEGER).any()):
        return _numbers(name, values)
    return Column(name, texts=_texts(None if absent else cell for cell, absent in zip(values, values.isna())))


def _numbers(name: bytes, values: pd.Series) -> Column:
    numbers = np.full(len(values), np.nan)
    present = values.notna().to_numpy()
    numbers[present] = values[present].to_numpy("float64")
    return Column(name, numbers=(ctypes.c_double * len(numbers)).from_buffer(numbers.data))


def _factor(name: bytes, codes: NDArray[Any], levels: list[object]) -> Column:
    places = (ctypes.c_int32 * len(codes)).from_buffer(codes.astype(np.int32).data)
    return Column(name, codes=places, levels=_texts(levels), level_count=len(levels))


def _label(level: object) -> object:
    """A level is 1 and not 1.0, as it is in a file."""
    return int(level) if isinstance(level, float) and level.is_integer() else level


def _texts(cells: Iterable[object]) -> "ctypes.Array[ctypes.c_char_p]":
    encoded = [None if cell is None else _utf8(cell) for cell in cells]
    return (ctypes.c_char_p * len(encoded))(*encoded)


def _utf8(cell: object) -> bytes:
    encoded = cell if isinstance(cell, bytes) else str(cell).encode()
    if b"\0" in encoded:
        raise ValueError(f"The text {cell!r} holds a zero character. Remove it.")
    return encoded
