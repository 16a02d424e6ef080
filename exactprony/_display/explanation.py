from .._public.explanation import Explanation  # noqa: F401
from .._public.explanation_of_sum import explain_sum
from .records import Solved


def explain(result, real=False):
    return explain_sum(Solved.of(result), real)
