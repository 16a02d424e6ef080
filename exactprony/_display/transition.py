"""Stands in for members of the floating sum that are about to land."""


def complete(found):
    if found.exact or hasattr(type(found), "sigma"):
        return
    kind = type(found)
    kind.digits = property(lambda s: s.accuracy.digits)
    kind.is_real = property(lambda s: s.model.partners is not None)
    kind.on_grid = lambda s, grid: s if grid == s.grid else kind(s.model, s.backend, grid, s.observations)
    kind.log_errors = property(lambda s: s.observations.errors + s.observations.scale)

    def gaps(s):
        with s.backend.context():
            o = s.observations
            return s.backend.log2abs(o.values - s.model.values(o.monomials, s.backend)) + o.scale

    kind.log_residuals = property(gaps)
