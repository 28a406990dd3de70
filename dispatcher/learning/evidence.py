"""Whether one value predicts better than another by more than chance would."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def evidence(gains: Floats) -> float:
    """The sum of the flights' gains, in standard deviations of what it would be if their signs were random.

    It cannot exceed the square root of the number of flights that gain, so a few wild times prove nothing.
    """
    spread = float(np.sqrt(np.square(gains).sum()))
    return float(gains.sum()) / spread if spread > 1e-9 else 0.0
