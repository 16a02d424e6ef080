import os

# The matrices are small, and idle BLAS threads slow them many times over on a busy machine.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(params=["exact", "mpmath", "arb", "numpy"])
def backend(request):
    return request.param
