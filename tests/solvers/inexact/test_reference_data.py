"""Published fits. The files are not part of the project: they are read from a folder `shared/data` beside it."""

import re
from pathlib import Path

import mpmath
import numpy as np
import pytest

from exactprony import prony, read_samples

DATA = Path(__file__).parents[4] / "shared" / "data"
pytestmark = pytest.mark.skipif(not DATA.is_dir(), reason="the reference data is not in ../shared/data")


def certified(name):
    return [float(b) for b in re.findall(r"b\d\s*=\s*\S+\s+\S+\s+(\S+)", (DATA / name).read_text())]


def decays(result):
    """Coefficients and rates, the slowest decay first."""
    return [(float(c), -float(w)) for c, (w,) in zip(result.coefficients, result.frequencies)][::-1]


@pytest.mark.parametrize("backend", ["arb", "mpmath"])
@pytest.mark.parametrize(("name", "noise"), [("Lanczos1.dat", 1e-12), ("Lanczos2.dat", 1e-5)])
def test_lanczos(name, noise, backend):
    for options in ({}, {"terms": 3}):
        result = prony(read_samples(DATA / name), precision=40, noise=noise, backend=backend, **options)
        assert np.ravel(decays(result)) == pytest.approx(certified(name), rel=1e-9, abs=0)
        assert isinstance(result.coefficients[0], mpmath.mpf)


@pytest.mark.parametrize(("name", "tolerance"), [("Lanczos1.dat", 1e-6), ("Lanczos2.dat", 1e-2)])
def test_lanczos_unprompted(name, tolerance):
    result = prony(read_samples(DATA / name))
    assert [rate for _, rate in decays(result)] == pytest.approx(
        [1, 3, 5], abs=tolerance
    ) and result.status == "checked"


@pytest.mark.parametrize("options", [{"noise": 1e-2, "terms": 3}, {"terms": 3}, {"noise": 1e-2}], ids=str)
def test_osborne(options):
    result = prony(read_samples(DATA / "MGH17.dat"), precision=40, known_nodes=[1], **options)
    (b1, zero), (b2, b4), (b3, b5) = decays(result)
    assert zero == 0 and [b1, b2, b3, b4, b5] == pytest.approx(certified("MGH17.dat"), rel=1e-9, abs=0)


def test_magnetic_resonance():
    samples = read_samples(DATA / "mrs_press_fid.csv")
    result = prony(samples, terms=20)
    values = np.array([complex(value) for value in samples.values()])
    fit = np.array([result(*point) for point in samples])
    assert len(result.nodes) == 20 and np.linalg.norm(values - fit) / np.linalg.norm(values) < 0.0495
