"""The command line. Nothing heavy is imported until the arguments have been read."""

from __future__ import annotations

import sys
from collections.abc import Sequence

from ..errors import PronyError
from . import commands
from .messages import describe, tell
from .terminal import discard_output, prompt_interrupts, tolerant_streams


def main(argv: Sequence[str] | None = None) -> int:
    """Run ``exactprony`` with these arguments, and return its exit status.

    The status is 0 on success, 1 for a `PronyError` or a file that cannot be read, and 2 for wrong usage.

    Examples
    --------
    >>> main(["solve", "--values", "2,5,13,35,97", "--latex"])
    f\\left(x\\right) = 2^{x} + 3^{x}
    0
    """
    with prompt_interrupts():
        tolerant_streams()
        try:
            status = _run(sys.argv[1:] if argv is None else argv)
            if sys.stdout is not None:
                sys.stdout.flush()
            return status
        except BrokenPipeError:  # the reader, such as `head`, has all that it wants
            discard_output()
            return 0
        except KeyboardInterrupt:
            return 130
        except (PronyError, OSError, ImportError, MemoryError) as error:
            tell(f"exactprony: {describe(error)}")
            if isinstance(error, OSError) and error.filename is None:
                discard_output()
            return 1


def _run(argv: Sequence[str]) -> int:
    try:
        commands.run(commands.parse(argv))
    except SystemExit as stop:  # how argparse ends after --help, --version or wrong usage
        return int(stop.code or 0)
    return 0
