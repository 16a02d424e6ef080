"""A few hundred of the seeded draws. `draws.py` runs any number."""

import draws
import pytest

COUNT = 300


@pytest.mark.parametrize("first", range(len(draws.KINDS)), ids=[kind.__name__ for kind in draws.KINDS])
def test_no_draw_is_unsound_and_most_easy_ones_are_certified(first):
    outcomes = [draws.run(seed) for seed in range(first, COUNT, len(draws.KINDS))]
    easy = [reached for is_easy, reached in outcomes if is_easy]
    assert easy.count("certified") >= 0.9 * len(easy) > 0


@pytest.mark.parametrize("seed", [901, 1411, 2533, 3478, 4123, 6287])
def test_hard_draws_are_sound_and_solved(seed):
    """Fits that stall, clusters that merge, rounding that makes deltas, and a result at the edge of its ball."""
    assert draws.run(seed)[1] != "refused"
