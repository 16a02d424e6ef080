"""A long table stays in arrays, and gives what reading it cell by cell gives."""

import math
import pickle
from decimal import Decimal

import pytest

from exactprony import InvalidSamples, LimitExceeded, limits, prony
from exactprony._base.printed import PrintedColumn
from exactprony._files import read_bytes, reading
from exactprony._samples.samples import LONG

COUNT = LONG + 100


def table(form, header="", odd=None):
    lines = [form.format(k=k, t=k / 400, y=math.exp(-k / 900), m=k // 50, n=k % 50) for k in range(COUNT)]
    if odd is not None:
        lines[COUNT - 20] = odd
    return header + "\n".join(lines) + "\n"


def described(samples):
    values = list(map(repr, samples.data))
    return samples.grid, samples.indices.tolist(), values, samples.names, samples.missing, samples.epochs


@pytest.mark.parametrize(
    ("text", "is_regular"),
    [
        (table("{t:.4f},{y:.9f}", "Run 2\nt,y\ns,V\n") + "\n# end\n", True),
        (table("  {t:.18e}   {y:.18e}"), True),
        (table('{k}, {t!r},"{y!r}", fine,', ",t,y,note\n"), True),
        (table("{t:.4f};{y:.3e}", "Zeit;Wert\r\n").replace(".", ","), True),
        (table("{y:g}"), True),
        (table("{k},{y:.6e},", "X,CH1,Start,Increment,\nSequence,Volt,-6.0e-03,1.0e-08,\n"), True),
        (table(",,,{t:.4f},{y:.5f},", "Source,CH1,,-0.0025,1.0,\n"), False),
        (table("{n}\t{m}\t{y:.30f}"), True),
        (table("{k},{y:.5f},{n}", "t,re,im\n"), True),
        (table("2025-01-01 10:{m:02}:{n:02},{k}", "time,count\n"), True),
        (table("{k},{y:.5f}", "t,y\n", f"{COUNT - 20},"), True),
        (table("{k},{y:.5f}", "t,y\n", f"{COUNT - 20},1/3"), False),
        (table("{k},{y:.5f}", "t,y\n", f"{COUNT - 20},1e-400"), False),
        (table("{k},{y:.5f}", "t,y\n", f"{COUNT - 20},0.{'3' * 40}"), True),
        (table("{k},{k},{y:.5f}", "id,t,y\n", f"#0,{COUNT - 20},1"), False),
        (table("{k},{y:.5f}", "t,y\n", ""), False),
    ],
    ids=lambda text: str(text)[-25:],
)
def test_both_routes_agree(text, is_regular, monkeypatch):
    fast = read_bytes(text.encode())
    assert isinstance(fast.data, PrintedColumn) == is_regular
    monkeypatch.setattr(reading, "LONG", 10 * COUNT)
    assert described(fast) == described(read_bytes(text.encode()))


@pytest.mark.parametrize(
    ("odd", "message"), [("2080,nan", "nan"), ("2080.3,1", "uneven"), ("5,1", "two values"), ("2080,1,1", "3 cells")]
)
def test_a_late_error_names_its_line(odd, message):
    with pytest.raises(InvalidSamples, match=f"line {COUNT - 18}: .*{message}"):
        read_bytes(table("{k},{y:.5f}", "t,y\n", odd).encode())


def test_the_limit_comes_before_the_body_is_read():
    with limits(samples=COUNT - 1), pytest.raises(LimitExceeded):
        read_bytes(table("{k},{y:.5f}", "t,y\n", "no,number").encode())


def test_a_long_table_keeps_its_digits_and_is_solved():
    samples = pickle.loads(pickle.dumps(read_bytes(table("{t:.4f},{y:.9f},1e-9", "t,y,dy\n").encode(), sigma="dy")))
    assert (str(samples[0]), samples["2.25"], samples.sigma[5]) == (
        "1.000000000",
        Decimal("0.367879441"),
        Decimal("1e-9"),
    )
    assert prony(samples).frequencies[0][0] == pytest.approx(-4 / 9, rel=1e-8)
