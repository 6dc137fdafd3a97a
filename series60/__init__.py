"""Hull geometry to GZ."""

from series60.hull import FlotationError, Hull
from series60.levers import LeverCurve
from series60.sections import Section

__all__ = ["FlotationError", "Hull", "LeverCurve", "Section"]
