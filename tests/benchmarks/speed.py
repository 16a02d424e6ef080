"""Times exactprony beside its peers: python tests/benchmarks/speed.py [part of a row's name ...]

Each row runs in a process of its own, so that its peak memory is its own, and verifies every answer it times.
Our time is the whole call, from Python numbers to nodes and coefficients, with the number of terms not given.
"""

import os
import random
import resource
import subprocess
import sys
import tracemalloc
from fractions import Fraction
from pathlib import Path
from types import SimpleNamespace

sys.path.insert(0, str(Path(__file__).parent.parent))

import flint
import mpmath
import numpy as np
import peers
from peers import timed
from signals import as_terms, error_of, float_samples, long_samples, rational_terms, sampled, simplex, waves

from exactprony import prony


def ours(samples, repeats=3, **options):
    def work():
        result = prony(samples, **options)
        _ = result.nodes, result.coefficients
        return result

    seconds, result = timed(work, repeats)
    assert result.status == "checked", result.status
    return seconds, result


def versus(seconds, peer_seconds, peer, target):
    ratio = peer_seconds / seconds
    verdict = "met" if ratio >= target else "MISSED"
    return f"{seconds:.4f} s; {peer} {peer_seconds:.3f} s; {ratio:.1f}x faster, target {target}x: {verdict}"


def sequence(count):
    rng = random.Random(count)
    terms = {(Fraction(k, 17),): rng.choice([-1, 1]) * rng.randint(1, 9) for k in range(1, count + 1)}
    powers, values = list(terms.values()), []
    for degree in range(2 * count + 2):
        values.append(Fraction(sum(powers), 17**degree))
        powers = [power * k for k, power in enumerate(powers, 1)]
    return terms, values


def exact_sequence(count, repeats=5):
    terms, values = sequence(count)
    seconds, result = ours(values, repeats)
    assert as_terms(result) == terms
    return terms, values, seconds


def exact_40_terms():
    terms, values, seconds = exact_sequence(40)
    peer, recurrence = peers.sympy_recurrence(values)
    assert len(recurrence) == 40 and recurrence[0] == sum(z for (z,) in terms)
    return versus(seconds, peer, "SymPy", 500)


def exact_100_terms():
    terms, values, seconds = exact_sequence(100)
    if (answer := peers.pari_pade(values)) is None:
        return f"{seconds:.4f} s; PARI skipped: gp is not installed"
    assert answer[1] == {z for (z,) in terms}
    return versus(seconds, answer[0], "PARI", 100)


def five_variables():
    terms = rational_terms(5, 100, 0, size=20)
    fast = {tuple(flint.fmpq(*z.as_integer_ratio()) for z in node): c for node, c in terms.items()}
    return terms, {index: Fraction(int(v.p), int(v.q)) for index, v in sampled(fast, simplex(5, 11)).items()}


def exact_5_variables():
    terms, samples = five_variables()
    seconds, result = ours(samples)
    peer, rank = peers.flint_rref(samples, 5, 6, 5)
    assert as_terms(result) == terms and rank == 100
    return versus(seconds, peer, "rref", 2)


def long_row(dim, count, degree, digits=100, repeats=3, **options):
    truth = waves(dim, count, 0)
    samples = long_samples(*truth, simplex(dim, degree), digits)
    seconds, result = ours(samples, repeats, **options)
    assert result.backend == "arb" and error_of(result, *truth, digits) < mpmath.mpf(10) ** (10 - digits)
    return truth, samples, seconds


def digits_100_2_variables():
    truth, samples, seconds = long_row(2, 20, 13, repeats=7, refine=False)
    peer, (nodes, coefficients) = peers.mpmath_pencil(samples, 2, 7, 5, 20, 100)
    assert error_of(SimpleNamespace(nodes=nodes, coefficients=coefficients), *truth, 100) < 1e-85
    return versus(seconds, peer, "mpmath pencil", 30)


def digits_100_5_variables():
    seconds = long_row(5, 100, 11, repeats=2, refine=False)[2]
    product = peers.arb_product(100, 100)[0]
    verdict = "met" if seconds <= 60 * product else "MISSED"
    return f"{seconds:.3f} s; Arb product {product:.3f} s; {seconds / product:.0f}x its time, target 60x: {verdict}"


def noisy_row(repeats=3, **options):
    truth, rng = waves(10, 100, 0), np.random.default_rng(1)
    samples = {k: v + rng.uniform(-1e-4, 1e-4) for k, v in float_samples(*truth, simplex(10, 8)).items()}
    seconds, result = ours(samples, repeats, noise=1e-4, **options)
    assert error_of(result, *truth) < 1e-4
    return truth, samples, seconds


def float_10_variables():
    truth, samples, seconds = noisy_row(refine=False)
    peer, (nodes, coefficients) = peers.numpy_pencil(samples, 10, 4, 3, 100)
    assert error_of(SimpleNamespace(nodes=nodes, coefficients=coefficients), *truth) < 1e-4
    return versus(seconds, peer, "NumPy pencil", 1)


def float_long_signal():
    frequencies, coefficients = waves(1, 10, 0)
    figures = []
    for count in (10_000, 100_000):
        values = (np.exp(np.arange(count)[:, None] * frequencies.T) @ coefficients).tolist()
        seconds, result = ours(values)
        assert error_of(result, frequencies, coefficients) < 1e-9
        tracemalloc.start()
        prony(values)
        figures.append((seconds, tracemalloc.get_traced_memory()[1] / 2**20))
        tracemalloc.stop()
    time, memory = np.divide(figures[1], figures[0])
    verdict = "met" if max(time, memory) <= 15 else "MISSED"
    sizes = "; ".join(f"{seconds:.3f} s and {size:.0f} MiB" for seconds, size in figures)
    return f"{sizes}; {time:.1f}x the time, {memory:.1f}x the memory, target 15x: {verdict}"


def refined_100_digits():
    return f"2 variables {long_row(2, 20, 13)[2]:.3f} s; 5 variables {long_row(5, 100, 11, repeats=1)[2]:.2f} s"


def refined_10_variables():
    return f"{noisy_row(1)[2]:.2f} s"


def hbasis_and_ideal():
    terms, samples = five_variables()
    seconds, by_paper = ours(samples, 1, method="hbasis")
    result = prony(samples)
    ideal_seconds, basis = timed(lambda: result.ideal.h_basis)
    assert as_terms(by_paper) == terms and len(basis) == 252 - 100 and basis[-1](*result.nodes[0]) == 0
    long = long_row(2, 20, 13, method="hbasis", refine=False)[2]
    noisy = noisy_row(1, method="hbasis", refine=False)[2]
    return (
        f"hbasis: exact 5 variables {seconds:.2f} s, 100 digits 2 variables {long:.2f} s, "
        f"float64 10 variables {noisy:.2f} s; exact result.ideal.h_basis {ideal_seconds:.2f} s"
    )


def exact_1000_terms():
    return f"{exact_sequence(1000, 2)[2]:.2f} s"


def irreducible_degree_50():
    values = [0] * 49 + [1]
    while len(values) <= 500:
        values.append(values[-50] + values[-49])  # z^50 − z − 1, irreducible by Selmer's theorem
    seconds, result = ours(values[:102], 1)
    printing, text = timed(lambda: str(result) + str(result.as_expr()))
    evaluating, value = timed(lambda: result(500))
    assert len(result.nodes) == 50 and "z**50 - z - 1" in text and value == values[500]
    return f"solve {seconds:.2f} s; print {printing:.2f} s; evaluate {evaluating:.3f} s"


def digits_1000():
    return f"2 variables, 20 terms: {long_row(2, 20, 13, digits=1000)[2]:.2f} s"


def start_up():
    def command(*arguments):
        call = [sys.executable, "-m", "exactprony", *arguments]
        return timed(lambda: subprocess.run(call, capture_output=True, text=True, check=True).stdout, 3)

    (helping, usage), (solving, answer) = command("--help"), command("solve", "--values", "2,5,13,35,97")
    assert "solve" in usage and "2**x + 3**x" in answer
    return f"--help {helping:.2f} s; a small exact solve {solving:.2f} s"


ROWS = [
    exact_40_terms,
    exact_100_terms,
    exact_5_variables,
    digits_100_2_variables,
    digits_100_5_variables,
    float_10_variables,
    float_long_signal,
    refined_100_digits,
    refined_10_variables,
    hbasis_and_ideal,
    exact_1000_terms,
    irreducible_degree_50,
    digits_1000,
    start_up,
]


def main(arguments):
    if arguments[:1] == ["--here"]:
        report = globals()[arguments[1]]()
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        print(f"{arguments[1]:24} {report}; peak {peak:.0f} MiB")
        return 0
    print(f"Python {sys.version.split()[0]}, python-flint {flint.__version__}, {os.cpu_count()} cores", flush=True)
    names = [row.__name__ for row in ROWS if not arguments or any(part in row.__name__ for part in arguments)]
    return max((subprocess.run([sys.executable, __file__, "--here", name]).returncode for name in names), default=0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
