"""Hull geometry to GZ."""

from series60.hull import FlotationError, Hull, Section
from series60.levers import LeverCurve

__all__ = ["FlotationError", "Hull", "LeverCurve", "Section"]
