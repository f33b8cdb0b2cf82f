"""A covariance matrix C and its Cholesky factor U, which is upper triangular with C = UᵀU.

A matrix of a single row stands for a diagonal one.
"""

from math import sqrt

from optim_core.numerics.arrays import Matrix, Vector, copy, fill, flat
from optim_core.numerics.compiling import kernel


@kernel
def diagonal(matrix: Matrix, j: int) -> float:
    return float(matrix[min(j, len(matrix) - 1), j])


@kernel
def set_identity(matrix: Matrix) -> None:
    fill(flat(matrix), 0.0)
    for j in range(matrix.shape[1]):
        matrix[min(j, len(matrix) - 1), j] = 1.0


@kernel
def add_outer(covariance: Matrix, weight: float, y: Vector) -> None:
    """C += weight · y yᵀ."""
    if len(covariance) == 1:
        for j in range(len(y)):
            covariance[0, j] += weight * y[j] * y[j]
        return
    for i in range(len(y)):
        share = weight * y[i]
        for j in range(len(y)):
            covariance[i, j] += share * y[j]


@kernel
def factorise(covariance: Matrix, factor: Matrix) -> bool:
    """Returns whether C is positive definite."""
    dim = covariance.shape[1]
    if len(covariance) == 1:
        for j in range(dim):
            if not covariance[0, j] > 0:
                return False
            factor[0, j] = sqrt(covariance[0, j])
        return True
    copy(flat(covariance), flat(factor))
    for i in range(dim):
        row = factor[i][i:]
        for k in range(i):
            above = factor[k][i:]
            share = above[0]
            for j in range(len(row)):
                row[j] -= share * above[j]
        if not row[0] > 0:
            return False
        scale = 1 / sqrt(row[0])
        for j in range(len(row)):
            row[j] *= scale
        fill(factor[i][:i], 0.0)
    return True


@kernel
def colour(factor: Matrix, z: Vector, y: Vector) -> None:
    """y = Uᵀz, which turns a sample of N(0, I) into one of N(0, C)."""
    if len(factor) == 1:
        for j in range(len(y)):
            y[j] = factor[0, j] * z[j]
        return
    fill(y, 0.0)
    for k in range(len(y)):
        share = z[k]
        for j in range(len(y)):
            y[j] += share * factor[k, j]


@kernel
def whiten(factor: Matrix, y: Vector, z: Vector) -> None:
    """The inverse of `colour`. The length of z is the Mahalanobis length of y."""
    copy(y, z)
    for k in range(len(z)):
        z[k] /= diagonal(factor, k)
        if len(factor) > 1:
            share, later, row = z[k], z[k + 1 :], factor[k][k + 1 :]
            for j in range(len(later)):
                later[j] -= share * row[j]
