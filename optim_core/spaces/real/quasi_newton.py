"""An estimate of the inverse Hessian, learnt from steps s and gradient changes y.

Few variables get a full BFGS matrix; many get L-BFGS, which keeps only the latest pairs (s, y).
Both follow Nocedal and Wright, "Numerical Optimization", chapters 6 and 7, and both fit in
`CURVATURE_ROWS` rows of one length.
"""

from optim_core.numerics.arrays import Matrix, Vector, add_scaled, copy, dot, fill
from optim_core.numerics.compiling import kernel

_FULL_UP_TO = 32
_PAIRS = _FULL_UP_TO // 2
CURVATURE_ROWS = _FULL_UP_TO + 2


@kernel
def learn(curvature: Matrix, learnt: int, s: Vector, y: Vector) -> None:
    """Take in one more pair after `learnt` earlier ones. It needs s·y > 0."""
    dim, sy = len(s), dot(s, y)
    if dim > _FULL_UP_TO:
        slot = learnt % _PAIRS
        copy(s, curvature[slot])
        copy(y, curvature[_PAIRS + slot])
        curvature[-1, slot] = sy
        return
    if learnt == 0:
        for i in range(dim):
            fill(curvature[i], 0.0)
            curvature[i, i] = sy / dot(y, y)
    hy = curvature[-1]
    for i in range(dim):
        hy[i] = dot(curvature[i], y)
    # BFGS is slow to correct an estimate that is too small, so scale that up at once.
    growth = max(1.0, sy / dot(y, hy))
    for i in range(dim):
        hy[i] *= growth
        for j in range(dim):
            curvature[i, j] *= growth
    weight = (1.0 + dot(y, hy) / sy) / sy
    for i in range(dim):
        add_scaled(curvature[i], weight * s[i] - hy[i] / sy, s)
        add_scaled(curvature[i], -s[i] / sy, hy)


@kernel
def apply_inverse(curvature: Matrix, learnt: int, vector: Vector) -> None:
    """Multiply `vector` by the estimate, in place."""
    dim, scratch = len(vector), curvature[-2]
    if learnt == 0:
        return
    if dim <= _FULL_UP_TO:
        for i in range(dim):
            scratch[i] = dot(curvature[i], vector)
        copy(scratch, vector)
        return
    oldest, sy = max(0, learnt - _PAIRS), curvature[-1]
    for pair in range(learnt - 1, oldest - 1, -1):
        slot = pair % _PAIRS
        scratch[slot] = dot(curvature[slot], vector) / sy[slot]
        add_scaled(vector, -scratch[slot], curvature[_PAIRS + slot])
    newest = (learnt - 1) % _PAIRS
    scale = sy[newest] / dot(curvature[_PAIRS + newest], curvature[_PAIRS + newest])
    for j in range(dim):
        vector[j] *= scale
    for pair in range(oldest, learnt):
        slot = pair % _PAIRS
        correction = scratch[slot] - dot(curvature[_PAIRS + slot], vector) / sy[slot]
        add_scaled(vector, correction, curvature[slot])
