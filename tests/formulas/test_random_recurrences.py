"""Some of the seeded recurrences. `random_recurrences.py` runs any number."""

import pytest
from random_recurrences import check


@pytest.mark.parametrize("seed", range(30))
def test_every_form_predicts_unseen_values(seed):
    check(seed)
