"""Dictionaries as TOML, so that they pass the checks of the files that they stand for."""

import json
import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from ._errors import UserError


def toml_value(value: Any) -> str:
    if isinstance(value, (np.ndarray, np.generic)):
        value = value.tolist()
    if isinstance(value, Mapping):
        return "{" + ", ".join(_entries(value)) + "}"
    if isinstance(value, (list, tuple, range)):
        return "[" + ", ".join(map(toml_value, value)) + "]"
    if isinstance(value, (str, os.PathLike)):
        return json.dumps(os.fspath(value), ensure_ascii=False)
    if isinstance(value, (int, float)):
        return repr(value).lower()
    raise UserError(f"{value!r} is neither a number, text, a list nor a dictionary")


def _entries(table: Mapping[Any, Any]) -> list[str]:
    return [f"{toml_value(str(key))} = {toml_value(value)}"
            for key, value in table.items() if value is not None]


def toml_text(table: Mapping[Any, Any]) -> str:
    """With a line for each key."""
    return "\n".join(_entries(table))
