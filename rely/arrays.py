"""Array types.

A batch of points is a Matrix with one row per point. Batches are fastest in column-major order, where
the values of one variable lie side by side.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Vector: TypeAlias = Array
Matrix: TypeAlias = Array
