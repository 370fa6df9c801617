"""Seeded problems, and their solutions by other methods."""

from fractions import Fraction

import numpy as np
from scipy import sparse


def grid_adjacency(rows, columns, decades=2, seed=1):
    number = np.arange(rows * columns).reshape(rows, columns)
    first = np.concatenate([number[:, :-1].ravel(), number[:-1].ravel()])
    second = np.concatenate([number[:, 1:].ravel(), number[1:].ravel()])
    weights = 10 ** np.random.default_rng(seed).uniform(0, decades, len(first))
    half = sparse.csr_matrix((weights, (first, second)), shape=(number.size,) * 2)
    return half + half.T


def laplacian(adjacency, leaks=0.0):
    return (sparse.diags(np.asarray(adjacency.sum(1)).ravel() + leaks) - adjacency).tocsr()


def grounded_grid(rows, columns, decades=2, seed=1):
    """A matrix with leaks along one side, and a load."""
    leaks = (np.arange(rows * columns) < columns).astype(float)
    load = np.random.default_rng(seed).normal(size=rows * columns)
    return laplacian(grid_adjacency(rows, columns, decades, seed), leaks), load


def energy_norm(matrix, vector):
    return np.sqrt(vector @ (matrix @ vector))


def exact_solution(matrix, load):
    rows = [[Fraction(x) for x in (*row, f)] for row, f in zip(matrix, load)]
    for k, _ in enumerate(rows):
        pivot = rows[k] = [x / rows[k][k] for x in rows[k]]
        for i, row in enumerate(rows):
            if i != k and row[k]:
                rows[i] = [x - row[k] * y for x, y in zip(row, pivot)]
    return [row[-1] for row in rows]
