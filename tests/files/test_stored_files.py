"""Written samples come back the same, and files of format 1 keep opening."""

import csv
import os
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import flint
import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from exactprony._base.values import Ball, ComplexDecimal, Residue
from exactprony._files import read_bytes, read_samples, write_samples
from exactprony._samples.inputs import as_samples
from exactprony._samples.samples import SampleSet
from exactprony.errors import InvalidSamples, PronyError

SUFFIXES = [".json", ".csv", ".tsv"]
A, B = sympy.symbols("a b")


def binary(mantissa, exponent):
    return mpmath.mp.make_mpf(mpmath.libmp.from_man_exp(mantissa, exponent))


def described(samples):
    """Decimals are equal whatever their trailing zeros, and 1 equals 1.0."""
    values = {p: (type(x), x, str(x) if isinstance(x, Decimal) else "") for p, x in samples.items()}
    return values, samples.origin, samples.step, set(samples.missing)


def round_trip(samples, path):
    write_samples(samples, path)
    return read_samples(path)


FLOATS = st.floats(allow_nan=False, allow_infinity=False)
DECIMALS = st.builds(lambda m, e: Decimal(f"{m}e{e}"), st.integers(), st.integers(-400, 400))
MPFS = st.builds(binary, st.integers(-(2**300), 2**300), st.integers(-2000, 2000))
KINDS = [
    st.integers(),
    st.fractions(),
    DECIMALS,
    st.builds(ComplexDecimal, DECIMALS, DECIMALS | st.integers()),
    FLOATS,
    st.builds(complex, FLOATS, FLOATS),
    st.floats(width=32, allow_nan=False, allow_infinity=False).map(np.float32),
    st.complex_numbers(width=64, allow_nan=False, allow_infinity=False).map(np.complex64),
    MPFS,
    st.builds(lambda a, b: mpmath.mp.make_mpc((a._mpf_, b._mpf_)), MPFS, MPFS),
    st.builds(Ball, MPFS, st.builds(binary, st.integers(0, 2**30), st.integers(-500, 0))),
    st.integers(0, 100).map(lambda k: flint.nmod(k, 101)),
    st.sampled_from([sympy.sqrt(2) / 3, 1 + 2 * sympy.I, sympy.exp(-2), sympy.pi, A, A * B**2 - 1]),
]
PLACES = st.sampled_from([1, 2, -3, Fraction(1, 3), Fraction(-5, 2), 0.1, 1e-9, sympy.pi / 4, binary(3**50, -80)])


@st.composite
def sample_sets(draw):
    values = draw(st.sampled_from([*KINDS, st.one_of(KINDS)]))
    shape = draw(st.sampled_from([(1,), (2,), (5,), (2, 2), (1, 3), (2, 1, 1, 2)]))
    array = np.empty(shape, dtype=object)
    for place, index in enumerate(np.ndindex(shape)):
        array[index] = draw(values if place == array.size // 2 else st.one_of(values, values, st.none()))
    return as_samples(array, origin=draw(st.just(0) | PLACES), step=draw(PLACES))


@pytest.mark.parametrize("suffix", SUFFIXES)
@settings(derandomize=True, database=None, deadline=None, max_examples=100)
@given(samples=sample_sets())
def test_writing_and_reading_gives_the_same_samples(tmp_path_factory, suffix, samples):
    path = tmp_path_factory.getbasetemp() / f"samples{suffix}"
    assert described(round_trip(samples, path)) == described(samples)


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_long_numbers_lose_no_digit(tmp_path, suffix):
    values = [7**8000, Fraction(1, 3**13000), Decimal("0." + "142857" * 1000), binary(3**13000, -20000)]
    assert list(round_trip(values, tmp_path / f"long{suffix}").values()) == values


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("name", ["=1+1", "@x", "-t", "#", "value", "re", "12", 'a,"b";c', "<b>$µ$", "f(x"])
def test_a_name_stays_text(tmp_path, suffix, name):
    plain = as_samples([1, 2, 4])
    path = tmp_path / f"named{suffix}"
    read = round_trip(SampleSet(plain.grid, plain.indices, plain.data, names=(name,)), path)
    assert (read.names, dict(read)) == ((name,), dict(plain))
    if suffix == ".csv":
        header = list(csv.reader(path.read_text(encoding="utf-8").splitlines()))[-4]
        assert header[0][0] not in "=+-@"


def test_exact_samples_make_a_bare_table(tmp_path):
    write_samples({(0, 0): 1, (1, 0): Fraction(1, 2), (0, 1): None, (1, 1): 3}, tmp_path / "bare.CSV")
    assert (tmp_path / "bare.CSV").read_text() == "x,y,value\n0,0,1\n1,0,1/2\n0,1,\n1,1,3\n"


@pytest.mark.parametrize("value", [sympy.zeta(3), sympy.GoldenRatio, sympy.Symbol("a b")])
def test_what_could_not_be_read_is_not_written(tmp_path, value):
    with pytest.raises(InvalidSamples, match="could not be read back"):
        write_samples([value], tmp_path / "odd.json")
    assert not list(tmp_path.iterdir())


def test_the_suffix_must_name_a_format(tmp_path):
    with pytest.raises(PronyError, match=r"\.json, \.csv or \.tsv"):
        write_samples([1], tmp_path / "samples.xlsx")


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def fail(descriptor):
        raise OSError(28, "No space left on device")

    path = tmp_path / "samples.csv"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(OSError, match=r"samples\.csv"):
        write_samples([1, 2], path)
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX links and modes")
def test_writing_keeps_links_and_permissions(tmp_path):
    path, link = tmp_path / "samples.csv", tmp_path / "link.csv"
    path.touch(mode=0o600)
    link.symlink_to(path)
    write_samples([1, 2], link)
    assert link.is_symlink() and path.stat().st_mode & 0o777 == 0o600 and len(read_samples(path)) == 2


# The files in format1/ stand for what users have stored. Add to them, but never change them.
FROZEN = {
    "exact": as_samples(
        [[3**50, Fraction(-2, 7)], [None, (1 + sympy.sqrt(5)) / 2], [A * B, Decimal("1.500")]],
        origin=(-1, 0),
        step=(Fraction(1, 3), 2),
    ),
    "floats": as_samples([0.1 + 2j, -1e-300j, 3 + 0j], step=0.05),
    "mixed": as_samples([binary(3**60, -90), Ball(binary(5, -1), binary(1, -40)), np.float32(0.1), Residue(3, 7), 2]),
    "residues": as_samples([Residue(3, 101), Residue(100, 101)]),
}


@pytest.mark.parametrize("suffix", [".json", ".csv"])
@pytest.mark.parametrize("name", FROZEN)
def test_files_of_format_1_open_whole(name, suffix):
    samples = read_samples(Path(__file__).parent / "format1" / f"{name}{suffix}")
    assert described(samples) == described(FROZEN[name])


@pytest.mark.parametrize("data", [b'{"format": 2, "blocks": []}', b"# exactprony format=2 new=1\nx,value\n0,1\n"])
def test_a_newer_format_asks_for_an_upgrade(data):
    with pytest.raises(InvalidSamples, match=r"has format 2.*Upgrade"):
        read_bytes(data)


def test_a_stored_table_may_be_edited():
    data = b"Run 2\n# exactprony format=1 type=float64 origin=0 step=1;;\nvalue;x;note\n0,1;0;fine\n0,3;1\n"
    assert dict(read_bytes(data)) == {(0,): 0.1, (1,): 0.3}


def test_a_binary_value_with_a_huge_exponent():
    value = read_bytes(b"# exactprony type=binary53\n1e999990\n")[0]
    assert float(mpmath.log10(value)) == pytest.approx(999990, abs=1e-6)


def test_complex_floats_are_not_mistaken_for_coordinates():
    data = b"# exactprony type=float64\nx,re,im\n0,1.0,1.0\n1,2.0,1.0\n3,3.0,1.0\n"
    assert dict(read_bytes(data)) == {(0,): 1 + 1j, (1,): 2 + 1j, (3,): 3 + 1j}
