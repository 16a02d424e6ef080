"""Damped waves in an engineer's terms, as a table."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from . import markdown, plain
from .document import Block, Inline, Table, say
from .notation import decimal
from .records import ModeRow


def modes_blocks(modes: Sequence[ModeRow], digits: int = 6) -> Iterator[Block]:
    def row(number: int, mode: ModeRow) -> list[Inline]:
        numbers = mode.frequency, mode.decay, mode.damping_ratio, mode.amplitude, mode.phase
        return [str(number), *(decimal(x, digits) if x == x else "-" for x in numbers)]

    head = ["mode", "frequency", "decay", "damping ratio", "amplitude", "phase"]
    yield Table(head, [row(*pair) for pair in enumerate(modes, 1)]) if modes else say("There are no modes.")


def modes_text(modes: Sequence[ModeRow]) -> str:
    return plain.render(modes_blocks(modes))


def modes_bundle(modes: Sequence[ModeRow]) -> dict[str, str]:
    return {"text/plain": modes_text(modes), "text/markdown": markdown.render(modes_blocks(modes))}
