"""Checks a file of certificates with NumPy, from docs/verification.md alone: `python recheck.py FILE`.

An expression is evaluated twice, with every step rounded down and with every step rounded up. All its
rules are monotone but `absent` and `gaussian`, which are bounded by hand, so the two enclose its exact
value. Conditions and witnesses are judged in exact fractions.
"""

import json
import sys
from fractions import Fraction
from itertools import combinations, permutations
from math import prod

import numpy as np

DOWN, UP = -1, 1
LARGEST_INNER_ORDER = 1000


def require(holds):
    if not holds:
        raise ValueError("the evidence breaks a rule")


def nonnegative(numbers):
    array = np.asarray(numbers, float)
    require(np.isfinite(array).all() and (array >= 0).all())
    return array


def sparse(stored, rows, all_columns=False):
    """Without its empty columns, unless `all_columns`."""
    require(len(stored["offsets"]) == rows + 1)
    used, places = np.unique(np.array(stored["indices"], int), return_inverse=True)
    dense = np.zeros((rows, stored["columns"] if all_columns else len(used)))
    owners = np.repeat(range(rows), np.diff(stored["offsets"]))
    dense[owners, used[places] if all_columns else places] = stored["values"]
    return nonnegative(dense)


def widened(result, steps, side, may_be_positive):
    """Moves a result that took so many nonnegative terms past what rounding and underflow can have done."""
    error = (steps + 1) * (np.finfo(float).eps * nonnegative(result) + np.finfo(float).tiny)
    return nonnegative(np.maximum(result + side * error, 0) * may_be_positive)


def times(a, b, side):
    runs = range(0, max(len(b), 1), 2048)
    result = sum(a[:, at : at + 2048] @ b[at : at + 2048] for at in runs)
    return widened(result, min(len(b), 2048) + len(runs), side, np.sign(a) @ np.sign(b) > 0)


def plus(a, b, side):
    return widened(a + b, 0, side, a + b > 0)


def hadamard(a, b, side):
    return widened(a * b, 0, side, (a > 0) & (b > 0))


def pairwise(c, term, side):
    result = np.array([term(row, c).sum(1) for row in c])
    return widened(result, 2 * np.count_nonzero(c, 1).max() + 2, side, result > 0)


def value(expression, n, side, largest):
    ((rule, parts),) = expression.items()
    if rule in ("gram", "dense-gram"):
        c = sparse(parts, n) if rule == "gram" else nonnegative(parts).T
        require(len(c) == n)
        return times(c, c.T, side)
    if rule == "minimum":
        return pairwise(sparse(parts, n), np.minimum, side)
    if rule == "absent":
        c = sparse(parts, n)
        share = pairwise(c, np.maximum, -side) / widened(c.max(0).sum(), c.shape[1], side, True)
        return widened(np.maximum(1 - widened(share, 0, -side, True), 0), 0, side, True)
    if rule == "gaussian":
        squares = pairwise(sparse(parts, n), lambda a, b: (a - b) ** 2, -side)
        return widened(np.exp(-squares), 4, side, True)
    if rule == "sum":
        total = np.zeros((n, n))
        for weight, term in parts:
            total = plus(total, hadamard(nonnegative(weight), value(term, n, side, largest), side), side)
        return total
    if rule == "hadamard":
        return hadamard(*(value(part, n, side, largest) for part in parts), side)
    if rule == "series":
        require(parts[1] <= 64)
        total, power = np.ones((n, n)), value(parts[0], n, side, largest)
        for step in range(parts[1]):
            power = hadamard(power, power, side) if step else power
            total = hadamard(total, plus(1, power, side), side)
        return total
    require(parts[0]["columns"] <= largest)
    z, x = sparse(parts[0], n, all_columns=True), value(parts[1], parts[0]["columns"], side, largest)
    if rule == "congruence":
        return times(times(z, x, side), z.T, side)
    require(rule == "walk" and len(x) == n and parts[2] <= 22)
    for step in range(parts[2]):
        z = times(z, z, side) if step else z
        x = plus(x, times(times(z, x, side), z.T, side), side)
    return x


def determinant(s, nodes):
    def term(order):
        sign = (-1) ** sum(a > b for a, b in combinations(order, 2))
        return sign * prod(s[i][j] for i, j in zip(nodes, order, strict=True))

    return sum(map(term, permutations(nodes)))


def certificate_holds(s, certificate):
    n, roots = len(nonnegative(s)), np.sqrt(s.diagonal())

    def is_near(other):
        return (abs(other - s) <= 1e-9 * roots[:, None] * roots).all()

    if isinstance(certificate, dict):
        largest = max(n, LARGEST_INNER_ORDER)
        return all(is_near(value(certificate["factor"], n, side, largest)) for side in (DOWN, UP))
    room = [1, 1 + Fraction(1, 10**12)]
    exact = [[Fraction(max(s[i, j], s[j, i])) * room[i == j] for j in range(n)] for i in range(n)]
    if certificate == "diagonally-dominant":
        return is_near(s.T) and all(sum(row) <= 2 * row[i] for i, row in enumerate(exact))
    require(certificate == "small-order" and n <= 4)
    subsets = (nodes for size in range(1, n + 1) for nodes in combinations(range(n), size))
    return is_near(s.T) and all(determinant(exact, nodes) >= 0 for nodes in subsets)


def witness_holds(s, witness):
    ((kind, parts),) = witness.items()
    if kind == "negative-entry":
        return s[tuple(parts)] < 0
    is_horn = kind == "horn"
    require(len(parts) == 5 and nonnegative(parts).size if is_horn else len(parts) == len(s))
    terms = list(enumerate(parts if is_horn else enumerate(parts)))
    form = sum(
        (-1 if is_horn and abs(a - b) in (1, 4) else 1) * Fraction(x) * Fraction(y) * Fraction(s[i, j])
        for a, (i, x) in terms
        for b, (j, y) in terms
    )
    return form < 0


def holds(claim):
    s = np.array(claim["matrix"], float)
    try:
        require(s.shape == (len(s), len(s)) and np.isfinite(s).all())
        with np.errstate(all="ignore"):
            if claim["verdict"] == "certified":
                return certificate_holds(s, claim["certificate"])
            if claim["verdict"] == "refuted":
                return witness_holds(s, claim["witness"])
    except (ValueError, IndexError, OverflowError):
        return False
    return claim["verdict"] == "unknown"


if __name__ == "__main__":
    with open(sys.argv[1]) as file:
        sys.exit(not all(holds(claim) for claim in json.load(file)["matrices"]))
