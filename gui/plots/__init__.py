"""What each plot shows, as plain data. Importing this loads no plot, so the command line can list them."""

from gui.plots.kinds import PLOTS, build_plot, check_plot, is_quick

__all__ = ["PLOTS", "build_plot", "check_plot", "is_quick"]
