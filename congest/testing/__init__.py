"""Test a protocol on many networks. It needs Hypothesis, which the extra `testing` installs."""

try:
    import hypothesis  # noqa: F401
except ImportError:
    raise ImportError("congest.testing needs Hypothesis: pip install hypothesis") from None

from congest.testing.checking import CheckFailure, check
from congest.testing.networks import awkward_graphs, weighted_graphs

__all__ = ["CheckFailure", "awkward_graphs", "check", "weighted_graphs"]
