"""The paper's numbers, recomputed from the definition of V and set beside the printed ones."""

from engine.monitor import Monitor
from engine.paper.differences import differences
from engine.paper.examples import examples
from engine.paper.records import CITATION, Report
from engine.paper.rendering import as_html, as_json, as_text
from engine.paper.searches import with_searches

__all__ = ["CITATION", "Report", "as_html", "as_json", "as_text", "report"]


def report(monitor: Monitor | None = None, searches: bool = True) -> Report:
    """Recompute everything. Without `searches` it is quick, and leaves out the best-found values."""
    found = with_searches(differences(), monitor or Monitor()) if searches else differences()
    return Report(examples(), found, searches)
