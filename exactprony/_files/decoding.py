"""From bytes to lines of text."""

from __future__ import annotations

import codecs

from .._base.limits import enforce
from ..errors import InvalidSamples, PronyError

_MARKS = (  # UTF-32 first: its little-endian mark starts with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# Windows-1252, with its five unassigned bytes kept as they are.
_WESTERN = "".join(bytes([code]).decode("cp1252", "ignore") or chr(code) for code in range(256))
_LINE_ENDS = ("\r\r\n", "\r\n", *"\r\x85\u2028\u2029")
_CONTROLS = list(map(chr, (*range(0x09), *range(0x0E, 0x20))))


def decode(data: bytes, encoding: str | None) -> str:
    """The text, with every line end as a line feed."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    chosen = marked or encoding or _wide_encoding(data)
    try:
        text = data.decode(chosen or "utf-8")
    except LookupError:
        raise PronyError(f"--encoding is {encoding!r}. Give a text encoding such as cp1251.") from None
    except ValueError as error:
        if chosen:
            raise InvalidSamples(
                f"the text is not {chosen} at byte {getattr(error, 'start', 0):,}. "
                "Name its encoding with --encoding, or save it as UTF-8."
            ) from None
        # Windows code pages agree on all that a number holds, so a wrong one can only garble a name.
        text = data.decode("latin-1").translate(_WESTERN)
    text = text.replace("\ufeff", "").rstrip("\x1a")
    for end in _LINE_ENDS:  # in a long text, much faster than a regular expression
        text = text.replace(end, "\n") if end[0] in text else text
    if places := [text.find(control) for control in _CONTROLS if control in text]:
        line = text.count("\n", 0, min(places)) + 1
        raise InvalidSamples(
            f"line {line}: the control character {text[min(places)]!r} shows that this is not text. "
            "Give a text table, JSON, .npy or .xlsx, or name the encoding with --encoding."
        )
    return text


def _wide_encoding(data: bytes) -> str | None:
    """Without a byte-order mark, UTF-16 and UTF-32 show in the zero bytes of ASCII characters."""
    start = data[:4096]
    zeros = tuple(2 * start[k::4].count(0) > len(start[k::4]) for k in range(4))
    return {
        (False, True, False, True): "utf-16-le",
        (True, False, True, False): "utf-16-be",
        (False, True, True, True): "utf-32-le",
        (True, True, True, False): "utf-32-be",
    }.get((zeros[0], zeros[1], zeros[2], zeros[3]))


def lines_of(text: str) -> list[str]:
    """Split the text, unless its lines and cells would fill the memory."""
    enforce("samples", text.count("\n") - text.count("\n\n") - 1000, "there are over {} lines")
    enforce("matrix_entries", sum(map(text.count, ",;\t|\n")), "there are {} cells")
    enforce("matrix_entries", text.count(" ") - 2 * text.count("  "), "there are over {} cells")
    return text.split("\n")
