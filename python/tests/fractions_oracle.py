"""Small seeded networks, and what a solve or a reduction of them must give in exact fractions."""

import math
import random
from dataclasses import dataclass, field
from fractions import Fraction

from problems import exact_solution


def add_conductance(matrix, a, b, weight):
    """With b None, it is to the ground."""
    matrix[a][a] += weight
    if b is not None:
        matrix[b][b] += weight
        matrix[a][b] -= weight
        matrix[b][a] -= weight


def zeros(size):
    return [[Fraction(0)] * size for _ in range(size)]


def dot(x, y):
    return sum(a * b for a, b in zip(x, y))


def solved(matrix, load, fixed):
    rows, right = [row[:] for row in matrix], [Fraction(f) for f in load]
    for v, value in fixed.items():
        rows[v], right[v] = [int(v == j) for j in range(len(rows))], Fraction(value)
    return exact_solution(rows, right)


def is_semidefinite(matrix):
    rows = [row[:] for row in matrix]
    for k, pivot in enumerate(rows):
        if pivot[k] < 0 or (pivot[k] == 0 and any(pivot[k:])):
            return False
        for row in rows[k + 1:]:
            factor = row[k] / pivot[k] if pivot[k] else 0
            row[:] = [x - factor * y for x, y in zip(row, pivot)]
    return True


def holds(lower, square, upper):
    """Whether the root of `square` lies between two doubles. It fails on NaN."""
    return Fraction(lower) ** 2 <= square and (upper == math.inf or square <= Fraction(upper) ** 2)


@dataclass
class Network:
    """A ring with chords in zones along it. A leak or a fixed vertex always grounds it."""

    size: int
    zones: list
    load: list
    edges: dict = field(default_factory=dict)
    leaks: dict = field(default_factory=dict)
    fixed: dict = field(default_factory=dict)

    @classmethod
    def drawn(cls, seed):
        draw = random.Random(seed)
        size, decades = draw.randint(6, 10), draw.choice([1, 4, 9])
        cuts = set(draw.sample(range(2, size), 3)) | {1}
        net = cls(size, [sum(c <= v for c in cuts) for v in range(size)],
                  [draw.uniform(-1, 1) for _ in range(size)])
        pairs = {(v, v + 1) for v in range(size - 1)} | {(0, size - 1)}
        pairs |= {tuple(sorted(draw.sample(range(size), 2))) for _ in range(2)}
        net.edges = {pair: 10 ** draw.uniform(0, decades) for pair in sorted(pairs)}
        if seed % 3 == 0 and (1, size - 2) not in pairs:  # Too small to make it indefinite.
            net.edges[1, size - 2] = -draw.uniform(0.01, 0.5) / size
        if seed % 2 == 0:
            net.fixed[0] = draw.choice([0.0, 1.8])
        if seed % 4 != 0:
            net.leaks[draw.randrange(1, size)] = 10 ** draw.uniform(draw.choice([-13, -1]), 0)
        return net

    def matrix(self, sign=lambda weight: weight):
        matrix = zeros(self.size)
        for (a, b), weight in self.edges.items():
            add_conductance(matrix, a, b, Fraction(sign(weight)))
        for a, leak in self.leaks.items():
            add_conductance(matrix, a, None, Fraction(leak))
        return matrix

    def solution(self):
        return solved(self.matrix(), self.load, self.fixed)

    def squared_norm(self, x):
        return dot(x, [dot(row, x) for row in self.matrix(abs)])

    def means(self, x):
        return [sum(value for value, zone in zip(x, self.zones) if zone == a) / self.zones.count(a)
                for a in range(max(self.zones) + 1)]

    def _datum(self):
        """Without a leak, potentials count from the fixed vertex, which is zone 0."""
        return {} if self.leaks else {0: 0}

    def response(self):
        units = [[Fraction(zone == a, self.zones.count(a)) for zone in self.zones]
                 for a in range(len(self._datum()), max(self.zones) + 1)]
        return [self.means(solved(self.matrix(), unit, self._datum()))[len(self._datum()):]
                for unit in units]

    def has_response(self, small, lower, upper):
        """Whether the inverse of a reduced matrix lies between these multiples of the response."""
        if upper == math.inf:
            return True
        count, first = len(small), len(self._datum())
        inverse = [solved(small, [int(a == b) for b in range(count)], self._datum())[first:]
                   for a in range(first, count)]
        return all(is_semidefinite([[sign * (x - Fraction(factor) * y) for x, y in zip(*rows)]
                                    for rows in zip(inverse, self.response())])
                   for sign, factor in ((1, lower), (-1, upper)))

    def squared_miss(self, answer):
        """The least energy of a potential whose means are the misses of these."""
        miss = [Fraction(y) - mean for y, mean in zip(answer, self.means(self.solution()))]
        miss = [x - (miss[0] if self._datum() else 0) for x in miss[len(self._datum()):]]
        return dot(miss, exact_solution(self.response(), miss))
