"""What each plot shows, as plain data. Importing this loads no plot, so the command line can list them."""

from gui.plots.kinds import PLOTS, build_plot, check_plot, is_quick

ERROR_PLOTS = tuple(name for name, kind in PLOTS.items() if "overlay" in kind.options)

__all__ = ["ERROR_PLOTS", "PLOTS", "build_plot", "check_plot", "is_quick"]
