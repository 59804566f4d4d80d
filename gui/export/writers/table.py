"""CSV: the points, the representatives, a sweep, or a plot's numbers."""

from pathlib import Path

from engine.tables import write_points_csv, write_representatives_csv
from gui.export.subject import Subject


def write(path: Path, subject: Subject, size: tuple[int, int]) -> None:
    options = subject.options
    if options.table is None and options.plot:
        from gui.export.plots.numbers import write_plot_csv

        write_plot_csv(path, subject.plot)
    elif options.table == "sweep" or (options.table is None and options.sweep):
        from gui.export.series import write_sweep_table

        write_sweep_table(path, subject)
    elif options.table == "representatives":
        write_representatives_csv(path, subject.solution)
    else:
        write_points_csv(path, subject.solution, subject.monitor)
