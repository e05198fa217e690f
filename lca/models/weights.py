"""Weights that come in single precision.

A float32 cannot hold 0.9. Widened as it is, it becomes 0.899999976, and misses `min_weight=0.9`. Any decimal of at most
six digits has a float32 of its own, so the nearest float32 to such a decimal is read as that decimal.
"""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

_DIGITS = 6
# These powers of ten are exact, so one multiplication or division by them is correctly rounded.
_POWERS = [float(10**exponent) for exponent in range(23)]


def is_float32(value: object) -> bool:
    """A NumPy scalar or array, in either byte order."""
    return getattr(getattr(value, "dtype", None), "char", None) == "f"


def as_weight(value: Any) -> float:
    """
    >>> from numpy import float32
    >>> as_weight(float32(0.9)), as_weight(float32(1 / 3))
    (0.9, 0.3333333432674408)
    """
    if type(value) is int or not is_float32(value):
        return float(value)
    decimal = float(f"{float(value):.{_DIGITS}g}")
    return decimal if value.dtype.type(decimal) == value else float(value)


def as_weights(values: "NDArray[Any]") -> "NDArray[np.float64]":
    """`as_weight` for an array of numbers, of any shape."""
    import numpy as np

    with np.errstate(invalid="ignore"):
        wide = values.astype(np.float64, copy=False)
    if not is_float32(values):
        return wide
    ordinary = np.isfinite(wide) & (wide != 0)
    shift = _DIGITS - 1 - np.floor(np.log10(np.abs(np.where(ordinary, wide, 1)))).astype(np.int64)
    power = np.array(_POWERS)[np.minimum(np.abs(shift), len(_POWERS) - 1)]
    decimals = np.where(shift >= 0, np.rint(wide * power) / power, np.rint(wide / power) * power)
    extreme = np.abs(shift) >= len(_POWERS)
    decimals[extreme] = [as_weight(value) for value in values[extreme]]
    return np.where(decimals.astype(np.float32) == values, decimals, wide)
