"""The rows of speed.py for rounded samples, files and the command line."""

import resource
import subprocess
import sys
import tempfile
from pathlib import Path
from types import SimpleNamespace

import mpmath
import numpy as np
import peers
from peers import timed
from signals import error_of, float_samples, long_samples, simplex, waves
from speed_exact import solved

from exactprony import read_samples


def long_numbers(rng, dim, count, degree, digits, lost):
    """Nodes on the torus, recovered to all but `lost` digits."""
    truth = waves(dim, count, rng.randrange(100))
    samples = long_samples(*truth, simplex(dim, degree), digits)
    seconds, result = solved(samples if dim > 1 else list(samples.values()), 3, precision=digits)
    assert error_of(result, *truth, digits) < mpmath.mpf(10) ** (lost - digits)
    return seconds, truth, samples


def digits_in_one_variable(rng):
    ours, truth, samples = long_numbers(rng, 1, 100, 201, 200, 100)
    theirs, (nodes, weights) = peers.arb_prony(list(samples.values()), 100, 200)
    with mpmath.workdps(220):
        found = SimpleNamespace(nodes=[(mpmath.mpc(z),) for z in nodes], coefficients=list(map(mpmath.mpc, weights)))
    assert error_of(found, *truth, 200) < 1e-80
    return ours, theirs


def digits_in_five_variables(rng):
    return long_numbers(rng, 5, 100, 11, 100, 10)[0], peers.arb_product(100, 100)[0]


def thousand_digits(rng):
    return long_numbers(rng, 2, 20, 13, 1000, 15)[0], None


def long_record(rng, length, count=10, sigma=0.1):
    """Tones in noise. The bound is six times the Cramér–Rao bound of a tone that stands alone."""
    noise = np.random.default_rng(rng.randrange(100))
    turns = (np.arange(count) + noise.uniform(0.3, 0.7, count)) / (2 * count)
    signal = sigma * (noise.normal(size=length) + 1j * noise.normal(size=length))
    for turn in turns:
        signal += np.exp(2j * np.pi * turn * np.arange(length))
    ours, result = solved(signal, 3, terms=count)
    theirs, rough = peers.esprit(signal, count)
    bound = 6 * sigma * np.sqrt(24 / length**3)
    for nodes, slack in ((np.ravel(result.nodes), 1), (rough, 2)):
        assert np.abs(nodes[:, None] - np.exp(2j * np.pi * turns)).min(axis=0).max() < slack * bound
    return ours, theirs


def ten_variables(rng):
    truth = waves(10, 100, rng.randrange(100))
    samples = {index: v + rng.uniform(-1e-4, 1e-4) for index, v in float_samples(*truth, simplex(10, 8)).items()}
    ours, result = solved(samples, 3, noise=1e-4, refine=False)
    theirs, (nodes, coefficients) = peers.numpy_pencil(samples, 10, 4, 3, 100)
    assert max(error_of(x, *truth) for x in (result, SimpleNamespace(nodes=nodes, coefficients=coefficients))) < 1e-4
    return ours, theirs


def long_file(rng, rows=1_000_000):
    rate = rng.uniform(1, 2)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "record.csv")
        with path.open("w") as file:
            file.write("t,y\n")
            file.writelines(f"{k / 1000:.3f},{y:.9f}\n" for k, y in enumerate(np.sin(rate * np.arange(rows) / 1000)))
        ours, samples = timed(lambda: read_samples(path), 3)
        theirs, table = timed(lambda: np.loadtxt(path, delimiter=",", skiprows=1), 3)
    assert len(samples) == len(table) == rows and samples.step[0] * 1000 == 1
    return ours, theirs


def command(rng, arguments, expected):
    def children():
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    call = [sys.executable, "-m", "exactprony", *arguments.split()]
    seconds, done = timed(lambda: subprocess.run(call, capture_output=True, text=True, check=True), 3, children)
    assert expected in done.stdout
    return seconds, None
