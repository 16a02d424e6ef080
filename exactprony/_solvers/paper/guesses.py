"""Step 1 of Algorithm 2, which the paper leaves to the user: a number n that is large enough."""

from __future__ import annotations

from collections.abc import Iterator


def rising(first: int, last: float, share: float = 1 / 2) -> Iterator[int]:
    """From `first` to `last`, each larger by this share, so that all failed guesses cost about as much as the next."""
    while first < last:
        yield first
        first += max(1, int(first * share))
    if last >= 0:
        yield int(last)


def widest_guess(reach: int) -> int:
    """With samples up to this degree, the largest n for which F_{n,n+1} is known. It serves wherever any n does."""
    return (reach - 1) // 2
