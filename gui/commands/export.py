"""`spherequant export`: files, with no display."""

from argparse import Namespace

from gui.commands.console import ConsoleMonitor
from gui.commands.reading import session_from, unused_options
from gui.export.exporting import check, export
from gui.export.options import ExportOptions, parse_size


def run(options: Namespace) -> int:
    wanted = ExportOptions(
        size=None if options.size is None else parse_size(options.size),
        transparent=options.transparent,
        table=options.table,
        plot=options.plot,
        overlay=options.overlay,
        animate=options.animate,
        sweep=options.sweep,
        fragment=options.fragment,
    )
    session = session_from(options)
    check(options.output, session.problem, wanted)
    with ConsoleMonitor() as monitor:
        solution = session.solve(monitor)
        export(options.output, session, solution, wanted, monitor)
    for line in (*solution.notes, *unused_options(options, session.problem)):
        print(line)
    if wanted.sweep:
        from engine.sweeps import parse_sweep, sweep_note

        if note := sweep_note(session.problem, parse_sweep(wanted.sweep)):
            print(note)
    for path in options.output:
        print(f"Wrote {path}")
    return 0
