"""How a computation says that it did not get through. The solvers turn these into the public errors."""


class Breakdown(ArithmeticError):
    """A step failed. The subclass says whether that proves anything."""


class Impossible(Breakdown):
    """There is provably no answer in this arithmetic: a singular matrix, a division by zero."""


class Undecided(Breakdown):
    """This precision, prime or random choice cannot tell. Another one may."""
