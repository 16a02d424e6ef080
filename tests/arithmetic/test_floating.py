import numpy as np

from exactprony._arithmetic.inexact.arb import Arb


def test_powers_of_two_reach_beyond_float64_and_down_to_zero():
    with (backend := Arb(80)).context():
        logs = np.array([-np.inf, -5000.0, 3.0])
        assert backend.log2abs(backend.exp2(logs)).tolist() == logs.tolist()
