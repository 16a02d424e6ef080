from .ideals import vanishing_ideal

__all__ = ["vanishing_ideal"]
