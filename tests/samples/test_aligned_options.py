"""An option with a number for each sample reaches the right sample. Here each is a tenth of its sample."""

import io

import numpy as np
import pandas as pd
import pytest

from exactprony import InvalidSamples, read_samples
from exactprony._samples.aligned import per_sample
from exactprony._samples.inputs import as_samples

T = np.array([0.5, 0.0, 1.5, 1.0])
Y = np.array([20.0, 10.0, 80.0, 40.0])
M = np.outer(Y, [1, 3, 9])
SERIES, FRAME = pd.Series(Y, index=T), pd.DataFrame({"t": T, "y": Y, "dy": Y / 10})
SHUFFLED = FRAME.to_csv(index=False)


def from_text(text, **options):
    return read_samples(io.StringIO(text), **options)


CASES = {
    "array": (as_samples(Y, at=T), Y / 10),
    "column": (as_samples(Y), Y[:, None] / 10),
    "matrix": (as_samples(M), (M / 10).tolist()),
    "triangle": (as_samples([[10, 20], [30]]), [[1, 2], [3]]),
    "hole": (as_samples([10, None, 30]), [1, None, 3]),
    "mask": (as_samples(np.ma.masked_equal(Y, 10)), np.where(Y == 10, np.nan, Y / 10)),
    "mapping": (as_samples(dict(zip(T, Y))), dict(sorted(zip(T, Y / 10)))),
    "mapping with more points": (as_samples(Y, at=T), {-0.5: 7, **dict(zip(T, Y / 10))}),
    "list for a mapping": (as_samples(dict(zip(T, Y))), list(Y / 10)),
    "Series by label": (as_samples(SERIES), SERIES.sort_index() / 10),
    "Series by point": (as_samples(Y, at=T), SERIES.sort_index() / 10),
    "Series by order": (as_samples(SERIES), pd.Series(Y / 10)),
    "column of a selection": (as_samples(FRAME[["t", "y"]].iloc[[3, 0, 1]]), FRAME["dy"]),
    "array for a frame": (as_samples(FRAME[["t", "y"]]), Y / 10),
    "name in a frame": (as_samples(FRAME, sigma="dy"), "dy"),
    "name in a file": (from_text(SHUFFLED, sigma="dy"), None),
    "number in a file": (from_text(SHUFFLED.partition("\n")[2], sigma=3), None),
    "label in a file": (from_text(SHUFFLED.partition("\n")[2], columns="x,value,sigma", sigma="sigma"), None),
    "another reading of the file": (from_text(SHUFFLED, columns="t,y"), from_text(SHUFFLED, columns="t,dy")),
    "rows of a file": (from_text("t,y\n0,10\n1,\n2,30\n"), [1, 2, 3]),
    "samples of a file": (from_text("t,y\n0,10\n1,\n2,30\n"), [1, 3]),
}


@pytest.mark.parametrize("case", CASES)
def test_each_sample_gets_its_own(case):
    samples, sigma = CASES[case]
    assert [10 * float(x) for x in per_sample(sigma, samples, "sigma")] == pytest.approx(list(map(float, samples.data)))


@pytest.mark.parametrize("given", [None, 0.5, "1e-30", np.array(2.0)])
def test_one_number_stays(given):
    assert per_sample(given, as_samples(Y), "noise") is given


def test_an_error_column_counts_only_if_it_is_named():
    assert from_text("t,y,sigma\n0,1,0.1\n1,2,0.1\n").sigma is None


@pytest.mark.parametrize(
    ("samples", "given", "message"),
    [
        (as_samples(Y), Y[1:], "shape"),
        (as_samples(M), M.T, "shape"),
        (as_samples(Y), [1, None, 1, 1], "no number for the point 1"),
        (as_samples(Y), [1, -1, 1, 1], "-1 at the point 1"),
        (as_samples(Y), Y * 1j, "positive"),
        (as_samples(Y), {0: 1, 1: 1}, "no number for the point 2"),
        (as_samples(SERIES), pd.Series(Y, index=T + 9), "index differs"),
        (from_text(SHUFFLED, columns="t,y"), Y / 10, "another order"),
    ],
)
def test_what_does_not_line_up_is_refused(samples, given, message):
    with pytest.raises(InvalidSamples, match=f"^noise=: .*{message}"):
        per_sample(given, samples, "noise")


@pytest.mark.parametrize(
    ("text", "message"),
    [("t,y,dy\n0,1,0.1\n1,2,\n", "line 3: the sample has no sigma"), ("t,y\n0,1\n", "'dy'"), ("[1, 2]", "no columns")],
)
def test_a_file_without_that_column_is_refused(text, message):
    with pytest.raises(InvalidSamples, match=message):
        from_text(text, sigma="dy")
