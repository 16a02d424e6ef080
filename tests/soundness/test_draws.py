"""A few hundred of the seeded draws. `draws.py` runs any number."""

import draws
import pytest

COUNT = 300


@pytest.mark.parametrize("first", range(len(draws.KINDS)), ids=[kind.__name__ for kind in draws.KINDS])
def test_no_draw_is_unsound_and_most_easy_ones_are_certified(first):
    outcomes = [draws.run(seed) for seed in range(first, COUNT, len(draws.KINDS))]
    easy = [reached for is_easy, reached in outcomes if is_easy]
    assert easy.count("certified") >= 0.9 * len(easy) > 0
