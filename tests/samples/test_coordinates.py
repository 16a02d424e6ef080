"""Coordinates beside the values, in labels, or as times."""

import datetime
import warnings
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import sympy
import xarray as xr

from exactprony import InvalidSamples, LimitExceeded, PronyError, joint_prony, limits, prony
from exactprony._samples.inputs import as_points, as_samples, as_signals

T = 1 + np.arange(8) / 8
Y = 5 * np.exp(-3 * T)
DECAY = {(t,): y for t, y in zip(T.tolist(), Y.tolist())}
K = np.array([10, 20, 30])
M = np.outer(Y, [1, 2, 4])
BOX = {(t, k): M[i, j] for i, t in enumerate(T.tolist()) for j, k in enumerate(K.tolist())}
POINTS = list(BOX)
NOON = pd.Timestamp("2025-06-30 12:00")
STAMPS = NOON + pd.to_timedelta(T, unit="s")

ONE_VARIABLE = {
    "arrays": (Y, T),
    "lists": (Y.tolist(), T.tolist()),
    "backwards": (Y[::-1], T[::-1]),
    "columns": (Y[:, None], T[:, None]),
    "a row": (Y[None], T),
    "one vector in a tuple": (Y, (T,)),
    "float32": (Y, T.astype(np.float32)),
    "fractions": (Y, [Fraction(8 + k, 8) for k in range(8)]),
    "Series, whose index gives way": (pd.Series(Y, index=T**2), pd.Series(T)),
    "counted samples": (as_samples(Y), T),
    "durations": (Y, pd.to_timedelta(T, unit="s")),
    "Python's durations": (Y, [datetime.timedelta(seconds=t) for t in T]),
    "Series": (pd.Series(Y, index=T), None),
    "shuffled Series": (pd.Series(Y, index=T).iloc[[3, 0, 7, 1, 2, 6, 5, 4]], None),
    "frame": (pd.DataFrame({"t": T, "y": Y}), None),
    "frame with the value first": (pd.DataFrame({"y": Y, "seconds": T}), None),
    "frame with unknown names": (pd.DataFrame({"Weg": T, "Kraft": Y}), None),
    "frame with asides": (pd.DataFrame({"note": "fine", "t": T, "sigma": 0.1, "y": Y}), None),
    "selected rows": (pd.DataFrame({"t": T, "y": Y}, index=[2, 3, 5, 7, 11, 13, 17, 19]), None),
    "frame with an index": (pd.DataFrame({"Weg": T, "Kraft": Y}).set_index("Weg"), None),
    "frame with an unnamed index": (pd.DataFrame(Y, index=T), None),
    "DataArray": (xr.DataArray(Y, coords={"t": T}), None),
    "DataArray of one column": (xr.DataArray(Y[:, None], coords={"t": T, "probe": [7]}), None),
    "Dataset": (xr.Dataset({"u": ("t", Y)}, coords={"t": T}), None),
}
TWO_VARIABLES = {
    "a vector for each axis": (M, (T, K)),
    "nested lists": (M.tolist(), [T.tolist(), range(10, 40, 10)]),
    "mesh": (M, np.meshgrid(T, K, indexing="ij")),
    "turned mesh": (M.T, np.meshgrid(T, K)),
    "points": (M.ravel(), POINTS),
    "array of points": (M, np.array(POINTS).reshape(8, 3, 2)),
    "a column for each variable": (M.ravel(), tuple(zip(*POINTS))),
    "MultiIndex": (pd.Series(M.ravel(), index=pd.MultiIndex.from_tuples(POINTS)), None),
    "long frame": (pd.DataFrame([(*point, value) for point, value in BOX.items()], columns=list("abc")), None),
    "pivoted frame": (pd.DataFrame(M, index=T, columns=K), None),
    "DataArray": (xr.DataArray(M, coords={"t": T, "k": K}), None),
}


@pytest.mark.parametrize("form", ONE_VARIABLE)
def test_one_variable(form):
    values, at = ONE_VARIABLE[form]
    assert dict(as_samples(values, at=at)) == DECAY


@pytest.mark.parametrize("form", TWO_VARIABLES)
def test_two_variables(form):
    values, at = TWO_VARIABLES[form]
    assert dict(as_samples(values, at=at)) == BOX


@pytest.mark.parametrize("columns", [None, list("abc"), list("xyz"), ["x0", "x1", "x2"]])
@pytest.mark.parametrize("rows", [2, 8])
def test_a_frame_of_values_is_a_matrix(columns, rows):
    assert as_samples(pd.DataFrame(M[:rows], columns=columns)) == as_samples(M[:rows])


def test_a_frame_keeps_each_columns_number_type():
    samples = as_samples(pd.DataFrame({"t": [0.0, 0.5, 1.0], "count": pd.array([2**60 + 1, None, 3], dtype="Int64")}))
    assert (dict(samples), samples.missing, samples.names) == ({(0,): 2**60 + 1, (1,): 3}, ((0.5,),), ("t",))
    assert as_samples(pd.DataFrame({"re": [1.0, 2.0], "im": [3, 4]})) == {(0,): 1 + 3j, (1,): 2 + 4j}


def test_labels_count_if_they_are_text_or_a_grid_is_given():
    assert as_samples(pd.Series(Y, index=list("abcdefgh"))) == as_samples(Y)
    assert as_samples(pd.Series(Y, index=T), step=2) == as_samples(Y, step=2)
    assert as_samples(xr.DataArray(M, coords={"t": T, "k": list("uvw")})).origin == (1, 0)


def test_one_row_stays_a_matrix_if_two_variables_are_asked_for():
    assert as_samples(Y[None], dim=2).dim == as_samples(Y[None], step=(1, 2)).dim == 2


def test_a_sequence_keeps_its_start():
    n = sympy.Symbol("n")
    assert as_samples(sympy.sequence(n**2, (n, -1, 2))) == {(-1,): 1, (0,): 0, (1,): 1, (2,): 4}
    assert prony(sympy.sequence(5 * 3**n, (n, 4, sympy.oo))).coefficients == (5,)


@pytest.mark.parametrize(
    ("times", "epoch"),
    [
        (STAMPS, "2025-06-30T12:00:01"),
        (STAMPS.to_numpy().astype("M8[ms]"), "2025-06-30T12:00:01"),
        (list(STAMPS.to_pydatetime()), "2025-06-30T12:00:01"),
        ([stamp.isoformat() for stamp in STAMPS], "2025-06-30T12:00:01"),
        (xr.DataArray(STAMPS), "2025-06-30T12:00:01"),
        (pd.Series(STAMPS.tz_localize("Europe/Berlin")), "2025-06-30T10:00:01Z"),
        (list(STAMPS.tz_localize("Europe/Berlin")), "2025-06-30T10:00:01Z"),
    ],
)
def test_timestamps_count_seconds_from_the_first(times, epoch):
    samples = as_samples(Y, at=times)
    assert (samples.origin, samples.step, samples.epochs) == ((0,), (Fraction(1, 8),), (epoch,))


def test_times_in_text_and_times_of_day_count_seconds():
    stamps = pd.date_range("2025-06-30 12:00", periods=4, freq="min")
    for labels in (stamps.astype(str), stamps.time):
        assert as_samples(pd.Series([8, 4, 2, 1], index=labels)) == {(0,): 8, (60,): 4, (120,): 2, (180,): 1}


def test_an_array_with_fields_is_shown_the_right_call():
    array = np.rec.fromarrays([T, Y], names="t,y")
    with pytest.raises(PronyError, match=r"prony\(array\['y'\], at=array\['t'\]\)"):
        prony(array)
    assert prony(array["y"], at=array["t"]).frequencies[0][0] == pytest.approx(-3)


def test_nan_in_a_labelled_object_is_a_missing_sample():
    values = np.where(np.arange(len(Y)) == 2, np.nan, Y)
    frame = pd.DataFrame({"t": T, "y": values})
    for given in (frame, frame.set_index("t")["y"], frame.set_index("t")["y"].to_xarray()):
        samples = as_samples(given)
        assert samples.missing == ((T[2],),) and list(samples.values()) == np.delete(Y, 2).tolist()


def test_a_change_of_summer_time_is_no_gap():
    hours = pd.date_range("2025-03-30", periods=6, freq="h", tz="Europe/Berlin")
    assert list(as_samples(dict(zip(hours, range(6))))) == [(3600 * k,) for k in range(6)]


@pytest.mark.parametrize("rate", [3, 10, 44100])
def test_times_rounded_to_nanoseconds_find_their_rate(rate):
    assert as_samples(range(50), at=pd.to_timedelta(np.arange(50) / rate, unit="s")).step == (Fraction(1, rate),)


@pytest.mark.parametrize("count", [40, 30_000])
@pytest.mark.parametrize(
    ("build", "origin", "step", "tolerance"),
    [
        (lambda k: (5 + k / 44100).astype(np.float32), 5, 1 / 44100, 1e-2),
        (lambda k: k.astype(np.float32) * np.float32(0.1), 0, 0.1, 0),
        (lambda k: (k / 100).astype(np.float32).astype(float), 0, 0.01, 0),
        (lambda k: np.cumsum(np.full(len(k), 0.1)), 0.1, 0.1, 0),
        (lambda k: k * np.pi / 1000, 0, np.pi / 1000, 4e-15),
        (lambda k: np.round(k / 3, 3), 0, 1 / 3, 0),
        (lambda k: 1.7e9 + k / 1000, 1.7e9, 0.001, 0),
        (lambda k: 7 * k - 3, -3, 7, 0),
    ],
)
def test_rounded_coordinates_fall_on_their_grid(count, build, origin, step, tolerance):
    counts = np.arange(count)
    samples = as_samples(counts * 1.0, at=build(counts))
    assert samples.origin == (origin,) and samples.step[0] == pytest.approx(step, rel=tolerance, abs=0)
    assert (samples.indices[:, 0] == counts).all()
    assert samples[samples.grid.point((count - 2,))] == count - 2


@pytest.mark.parametrize("place", [1, 4321, 9998])
def test_one_stray_among_many_is_named(place):
    times = np.arange(10_000) / 100
    times[place] += 3e-7 * np.pi
    with pytest.raises(InvalidSamples, match=rf"entry \[{place}\]: the grid is uneven.*approximate"):
        as_samples(times, at=times)


@pytest.mark.parametrize(
    ("values", "at", "message"),
    [
        (Y, T[1:], r"shape \(7,\)"),
        (M, (K, T), "shape"),
        (Y, 3, "at is 3"),
        (Y, [*T[1:], None], r"\[7\]: a coordinate is missing"),
        (Y, [*T[1:], np.nan], r"\[7\]: nan"),
        (Y, [*T[1:], T[1]], "two values"),
        (Y, [*STAMPS[1:], pd.NaT], r"\[7\]"),
        (Y, [*STAMPS[1:], NOON.tz_localize("UTC")], "another kind of time"),
        (DECAY, T, "Omit at="),
        (as_samples(DECAY), T, "Omit at="),
        ({"t": T, "y": Y}, None, "at="),
        (pd.DataFrame({"u": Y}, index=T**2), None, "uneven"),
        (pd.DataFrame({"seconds": T**2, "y": Y})[2:], None, "Choose the columns"),
    ],
)
def test_coordinates_that_do_not_fit_are_refused(values, at, message):
    with pytest.raises(InvalidSamples, match=message):
        as_samples(values, at=at)


def test_the_limit_on_samples_comes_before_any_conversion():
    with limits(samples=5), pytest.raises(LimitExceeded):
        as_samples(pd.DataFrame({"t": T, "y": ["no number"] * 8}))


def test_remedies_for_labels_work():
    monthly = pd.Series(2.0 ** np.arange(8), index=pd.date_range("2025-01-01", periods=8, freq="MS"))
    with pytest.raises(InvalidSamples, match="pass step=1"):
        prony(monthly)
    assert prony(monthly, step=1).nodes[0][0] == pytest.approx(2)

    frame = pd.DataFrame({"t": T, "y": Y, "u": 2 * Y})
    with pytest.raises(InvalidSamples, match=r"at=frame\['t'\].*joint_prony\(frame\).*to_numpy"):
        prony(frame)
    assert prony(frame["y"], at=frame["t"]).coefficients[0] == pytest.approx(5)
    assert [result.coefficients[0] for result in joint_prony(frame)] == pytest.approx([5, 10])
    assert as_samples(frame.to_numpy()).dim == 2


@pytest.mark.parametrize(
    ("given", "remedy", "follow"),
    [
        (list(zip(T, Y)), r"prony\(dict\(pairs\)\)", lambda pairs: prony(dict(pairs))),
        (np.c_[T, Y], r"prony\(pairs\[:, 1\], at=pairs\[:, 0\]\)", lambda pairs: prony(pairs[:, 1], at=pairs[:, 0])),
        ((T, Y), r"prony\(y, at=t\)", lambda rows: prony(rows[1], at=rows[0])),
        (pd.DataFrame(np.c_[T, Y]), "name them t and y", lambda frame: prony(frame.set_axis(["t", "y"], axis=1))),
    ],
)
def test_pairs_are_shown_the_right_call(given, remedy, follow):
    with warnings.catch_warnings(action="error"), pytest.raises((PronyError, UserWarning), match=remedy):
        prony(given)
    assert follow(given).frequencies[0][0] == pytest.approx(-3)


@pytest.mark.parametrize(
    ("given", "at"),
    [
        (M.T, T),
        (pd.DataFrame(M), iter(T)),
        (dict(zip("abc", M.T)), T),
        (pd.DataFrame(M, index=T), None),
        (pd.DataFrame({"t": T, "x": Y, "y": 2 * Y, "z": 4 * Y, "note": "fine"}), None),
        (xr.Dataset({name: ("t", row) for name, row in zip("abc", M.T)}, coords={"t": T}), None),
    ],
)
def test_several_signals(given, at):
    assert as_signals(given, at=at) == [{point: k * y for point, y in DECAY.items()} for k in (1, 2, 4)]


def test_scattered_points_need_no_grid():
    points = dict(zip((T**2).tolist(), Y.tolist()))
    assert as_points(pd.Series(points)) == as_points(pd.DataFrame({"y": Y, "t": T**2})) == as_points(points) == points


@pytest.mark.parametrize(("start", "count"), [(0, 8), (2, 12), (5, 30)])
def test_pairs_are_not_answered_with_a_node_near_infinity(start, count):
    times = start + np.arange(count) / 4
    with pytest.raises(PronyError, match=r"prony\(dict\(pairs\)\)"):
        prony(list(zip(times, 3 * np.exp(-times / 2))))
