"""Whatever the bytes, the answer is samples or a PronyError."""

from contextlib import suppress

from hypothesis import given, settings
from hypothesis import strategies as st

from exactprony._base.parser import parse_expression
from exactprony._files import read_bytes, read_values
from exactprony._files.options import LAYOUTS
from exactprony.errors import PronyError

PIECES = [
    *'0123,,;\t \n\n\r"#.-+/()[]{}:e^i',
    *("x", "y", "value", "re", "im", "1.5", "nan", "sqrt", "null", '"format": 1', "# exactprony ", "step="),
]
TEXTS = st.lists(st.sampled_from(PIECES), max_size=30).map("".join)
STARTS = st.sampled_from([b"", b"\xff\xfe", b"\x93NUMPY\x01\x00", b"PK\x03\x04"])
SEEDED = settings(derandomize=True, database=None, deadline=None, max_examples=300)


@SEEDED
@given(STARTS, st.binary(max_size=60))
def test_arbitrary_bytes(start, data):
    with suppress(PronyError):
        assert len(read_bytes(start + data)) > 0


@SEEDED
@given(TEXTS, st.sampled_from([None, None, *LAYOUTS]))
def test_arbitrary_text(text, layout):
    with suppress(PronyError):
        assert len(read_bytes(text.encode(), layout=layout)) > 0
    with suppress(PronyError):
        assert len(read_values(text)) > 0
    with suppress(PronyError):
        parse_expression(text)
