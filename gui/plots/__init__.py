"""What each plot shows, as plain data. These names are the public interface."""

from gui.plots.build import ERROR_PLOTS, PLOTS, build_plot, check_plot, is_quick
from gui.plots.elements import Plot

__all__ = ["ERROR_PLOTS", "PLOTS", "Plot", "build_plot", "check_plot", "is_quick"]
