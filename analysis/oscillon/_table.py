"""What every table of columns shares."""

from dataclasses import fields
from importlib import import_module
from typing import Any

import numpy as np
from numpy.typing import NDArray


def data_frame(data: Any, **labels: Any) -> Any:
    """A pandas DataFrame with a copy of the data."""
    try:
        pandas = import_module("pandas")
    except ImportError as error:
        raise ImportError("to_dataframe() needs pandas: install it with pip, or as python3-pandas",
                          name="pandas") from error
    return pandas.DataFrame(data, copy=True, **labels)


class Table:
    """The base of a dataclass whose array fields are columns of one length. Other fields are left alone."""

    def __len__(self) -> int:
        return len(next(iter(self._arrays().values())))

    def to_dataframe(self) -> Any:
        """A copy of the columns, as a pandas DataFrame."""
        return data_frame(self._columns())

    def _arrays(self) -> dict[str, NDArray[Any]]:
        members = {field.name: getattr(self, field.name) for field in fields(self)}
        return {name: member for name, member in members.items() if isinstance(member, np.ndarray)}

    def _columns(self) -> dict[str, Any]:
        """A table with a matrix among its arrays says here how that becomes columns."""
        return self._arrays()
