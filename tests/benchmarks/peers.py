"""What exactprony is timed beside. Each function prepares its input, and returns (seconds, answer)."""

import shutil
import subprocess
import time
from fractions import Fraction

import flint
import mpmath
import numpy as np
import sympy
from signals import simplex


def timed(work, repeats=1):
    """The least time of some runs, and the last answer."""
    best = float("inf")
    for _ in range(repeats):
        start = time.perf_counter()
        answer = work()
        best = min(best, time.perf_counter() - start)
    return best, answer


def sympy_recurrence(values):
    sequence = sympy.SeqPer(tuple(map(sympy.Rational, values)), (0, len(values) - 1))
    return timed(lambda: sequence.find_linear_recurrence(len(values)))


def pari_pade(values):
    """The nodes from a Padé approximant, on PARI's own clock; None without PARI."""
    if shutil.which("gp") is None:
        return None
    script = f"""v = [{",".join(map(str, values))}]; s = Ser(v, x, #v); t = getwalltime();
    f = factor(polrecip(denominator(bestapprPade(s)))); t = getwalltime() - t;
    print(t); for(k = 1, #f~, print(-polcoef(f[k, 1], 0) / polcoef(f[k, 1], 1)))"""
    command = ["gp", "-q", "-f", "-s", "1000000000"]
    lines = subprocess.run(command, input=script.replace("\n", " "), capture_output=True, text=True, check=True)
    milliseconds, *nodes = lines.stdout.split()
    return int(milliseconds) / 1000, set(map(Fraction, nodes))


def flint_rref(samples, dim, n, k):
    entries = {index: flint.fmpq(*value.as_integer_ratio()) for index, value in samples.items()}
    rows = [[entries[tuple(map(sum, zip(a, b)))] for b in simplex(dim, k)] for a in simplex(dim, n)]
    matrix = flint.fmpq_mat(rows)
    return timed(lambda: matrix.rref()[1], 2)


def arb_product(size, digits):
    rng = np.random.default_rng(0)
    with flint.ctx.workdps(digits):
        left, right = (
            flint.acb_mat(size, size, [flint.acb(complex(*z)).exp().mid() for z in rng.normal(size=(size**2, 2))])
            for _ in range(2)
        )
        return timed(lambda: left * right, 5)


def numpy_pencil(samples, dim, n, m, rank):
    """One SVD of F_{n,m}, projected shifts, one eigendecomposition; from the same dict, with the rank given."""
    code = (n + m + 2) ** np.arange(dim)
    rows, columns = np.array(simplex(dim, n)), np.array(simplex(dim, m))

    def work():
        keys = np.array(list(samples)) @ code
        order = np.argsort(keys)
        keys, values = keys[order], np.array(list(samples.values()))[order]
        sums = np.add.outer(rows @ code, columns @ code)
        hankel = values[np.searchsorted(keys, sums)]
        left, singular, right = np.linalg.svd(hankel, full_matrices=False)
        left, right = left[:, :rank].conj().T, right[:rank].conj().T / singular[:rank]
        tables = [left @ values[np.searchsorted(keys, sums + step)] @ right for step in code]
        vectors = np.linalg.eig(np.tensordot(np.random.default_rng(0).normal(size=dim), tables, 1))[1]
        inverse = np.linalg.inv(vectors)
        nodes = np.column_stack([np.einsum("ij,ji->i", inverse, table @ vectors) for table in tables])
        vandermonde = np.exp(columns @ np.log(nodes).T)
        return nodes, np.linalg.lstsq(vandermonde, values[np.searchsorted(keys, columns @ code)])[0]

    return timed(work, 3)


def mpmath_pencil(samples, dim, n, m, rank, digits):
    """The same in mpmath."""
    rows, columns = simplex(dim, n), simplex(dim, m)

    def hankel(axis):
        unit = [int(j == axis) for j in range(dim)]
        return mpmath.matrix([[samples[tuple(map(sum, zip(a, b, unit)))] for b in columns] for a in rows])

    def work():
        left, singular, right = mpmath.svd(hankel(None))
        left, right = left[:, :rank].H, right[:rank, :].H * mpmath.diag([1 / s for s in singular[:rank]])
        tables = [left * hankel(axis) * right for axis in range(dim)]
        factors = np.random.default_rng(0).normal(size=dim).tolist()
        vectors = mpmath.eig(sum((t * a for t, a in zip(tables[1:], factors)), tables[0]))[1]
        inverse = vectors**-1
        moved = [table * vectors for table in tables]
        nodes = [[mpmath.fdot(inverse[k, :], image[:, k]) for image in moved] for k in range(rank)]
        vandermonde = mpmath.matrix([[mpmath.fprod(map(pow, node, b)) for node in nodes] for b in columns])
        return nodes, list(mpmath.lu_solve(vandermonde, [samples[b] for b in columns]))

    with mpmath.workdps(digits):
        return timed(work)
