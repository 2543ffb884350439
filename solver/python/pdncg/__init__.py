"""Compressed-sensing reconstruction by primal-dual Newton conjugate gradients, over libpdncg.

    result = pdncg.solve(A, b, shape=(32, 32), c=1, mu=1e-4, tol=1e-6)
    result.x, result.status, result.history

`solve` reconstructs, `Operator` names a built-in A, and `save` writes a measurement set for the
window and the command.
"""

from ._library import lib as _lib
from ._operators import LinearMap, Operator
from ._save import save
from ._solve import Iterate, Result, solve

__all__ = ["Iterate", "LinearMap", "Operator", "Result", "save", "solve"]
__version__: str = _lib.pdncg_version().decode()
