"""Compare the symbolic results with the numeric backend, which shares no solver with them."""

from analytic.verification.report import Check, Report
from analytic.verification.run import verify

__all__ = ["Check", "Report", "verify"]
