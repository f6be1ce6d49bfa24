"""A table of a prior, as the compiled samplers read it."""

from bayes_ur.core.arrays import Floats
from bayes_ur.core.jit import jit


@jit
def interpolated(table: Floats, x: float) -> tuple[float, float]:
    """The value and the slope at `x` of straight lines, which run on beyond the ends. An empty table gives zeros.

    `table` is flat: the nodes in order, and then the value at each.
    """
    count = len(table) // 2
    if not count:
        return 0.0, 0.0
    low, high = 0, count - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if table[middle] < x else (low, middle)
    slope = (table[count + high] - table[count + low]) / (table[high] - table[low])
    return table[count + low] + slope * (x - table[low]), slope
