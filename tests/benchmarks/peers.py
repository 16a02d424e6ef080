"""What exactprony is timed beside: the strongest method that we know for each other tool.

Each function prepares its input, and returns the CPU seconds of the work alone and the answer.
"""

import shutil
import subprocess
import time
from fractions import Fraction

import flint
import numpy as np
import scipy.fft
import scipy.sparse.linalg
from signals import simplex

PATIENCE = 4  # seconds, after which a piece of work is not repeated


class Missing(Exception):
    """A peer is not installed."""


def timed(work, repeats=9, clock=time.process_time):
    """The least time of some runs, and the last answer."""
    times = []
    while len(times) < repeats and sum(times) < PATIENCE:
        start = clock()
        answer = work()
        times.append(clock() - start)
    return min(times), answer


def _run(command, script):
    if shutil.which(command[0]) is None:
        raise Missing(f"{command[0]} is not installed")
    return subprocess.run(command, input=script, capture_output=True, text=True, check=True).stdout.split()


# The last steps call PARI's C library: GP itself has no multipoint evaluation, and `subst` is quadratic.
_PARI = """install(FpX_FpV_multieval, GGG);
solve_once() = {{
  my(series = Pol(samples[1 .. 2 * rank] * Mod(1, p)), chi, nodes, top, bottom, weights);
  chi = halfgcd(Mod(1, p) * x^(2 * rank), series)[1][2, 2];
  nodes = lift(polrootsmod(chi));
  top = FpX_FpV_multieval(lift(chi * series \\ x^(2 * rank)), nodes, p);
  bottom = FpX_FpV_multieval(lift(chi'), nodes, p);
  weights = vector(rank, k, Mod(top[k], p) / bottom[k]);
  [{back}(nodes~ * Mod(1, p)), {back}(weights)];
}}
samples = [{samples}]; rank = {rank}; p = {prime}; batch = {batch}; least = oo; spent = 0;
for(run = 1, 9, t = getabstime(); for(k = 1, batch, found = solve_once()); t = getabstime() - t; \
least = min(least, t); if((spent += t) > {patience}, break));
print(least); for(k = 1, rank, print(found[1][k], " ", found[2][k]));
"""


def pari_sequence(values, rank, modulus=None):
    """A half-gcd, roots and residues modulo one prime, lifted to fractions if there is no modulus.

    PARI is given the number of terms, and checks nothing.
    """
    batch = 10 if rank <= 100 else 1  # its clock counts milliseconds
    back = "lift" if modulus else "bestappr"
    samples, prime = ",".join(str(flint.fmpq(*v.as_integer_ratio())) for v in values), modulus or 2**61 - 1
    script = _PARI.format(samples=samples, rank=rank, prime=prime, back=back, batch=batch, patience=1000 * PATIENCE)
    milliseconds, *numbers = _run(["gp", "-q", "-f", "-s", "2000000000"], script)
    numbers = list(map(Fraction, numbers))
    return int(milliseconds) / 1000 / batch, {(z,): c for z, c in zip(numbers[::2], numbers[1::2])}


def singular_points(points, modulus, order):
    """Singular's `interpolation`, which is made for points. The answer is the size of the reduced basis."""
    dim, ordering = len(points[0]), {"lex": "lp", "grevlex": "dp"}[order]
    lines = ['system("--ticks-per-sec", 1000);', f"ring R = {modulus}, (z(1..{dim})), {ordering};", "list nodes;"]
    for place, point in enumerate(points, 1):
        lines.append(f"nodes[{place}] = ideal({', '.join(f'z({j}) - {x}' for j, x in enumerate(point, 1))});")
    lines += ["int start = timer;", f"ideal basis = interpolation(nodes, 1:{len(points)});"]
    milliseconds, size = _run(["Singular", "-q"], "\n".join([*lines, "timer - start;", "size(basis);", "quit;"]))
    return int(milliseconds) / 1000, int(size)


def modular_inverse(size, prime, rng):
    matrix = flint.nmod_mat([[rng.randrange(prime) for _ in range(size)] for _ in range(size)], prime)
    return timed(matrix.inv, 3)


def arb_product(size, digits):
    rng = np.random.default_rng(0)
    with flint.ctx.workdps(digits):
        left, right = (
            flint.acb_mat(size, size, [flint.acb(0, turn).exp().mid() for turn in rng.random(size**2).tolist()])
            for _ in range(2)
        )
        return timed(lambda: left * right)


def arb_prony(values, rank, digits):
    """Prony's own method with the rank given: the recurrence from one Hankel system, its roots, and residues."""

    def work():
        system = flint.acb_mat(rank, rank, [balls[i + j] for i in range(rank) for j in range(rank)])
        lower = system.solve(flint.acb_mat(rank, 1, balls[rank : 2 * rank]), algorithm="approx")
        chi = flint.acb_poly([*(-c.mid() for c in lower.entries()), 1])
        nodes = chi.roots(tol=flint.arb(10) ** (-digits * 3 // 4), maxprec=4 * flint.ctx.prec)
        top, slope = (chi * flint.acb_poly(balls[rank - 1 :: -1])).right_shift(rank), chi.derivative()
        return [z.mid() for z in nodes], [top(z.mid()) / slope(z.mid()) for z in nodes]

    with flint.ctx.workdps(digits):
        balls = list(map(flint.acb, values))
        return timed(work)


def esprit(signal, rank):
    """Nodes from a Lanczos SVD of the square Hankel matrix, which is applied by FFT. They are not refined."""

    def work():
        height, length = len(signal) // 2, scipy.fft.next_fast_len(len(signal))
        width, transform = len(signal) - height + 1, scipy.fft.fft(signal, length)

        def correlate(vector, count):
            return scipy.fft.ifft(transform * scipy.fft.ifft(vector.ravel(), length, norm="forward"))[:count]

        hankel = scipy.sparse.linalg.LinearOperator(
            (height, width),
            matvec=lambda vector: correlate(vector, height),
            rmatvec=lambda vector: correlate(vector.conj(), width).conj(),
            dtype=complex,
        )
        span = scipy.sparse.linalg.svds(hankel, rank, random_state=0)[0]
        return np.linalg.eigvals(np.linalg.lstsq(span[:-1], span[1:])[0])

    return timed(work, 3)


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
