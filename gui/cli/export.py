"""`spherequant export`: files, with no display."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from gui.cli.console import ConsoleMonitor
from gui.cli.look_options import add_look_options, with_look
from gui.cli.problem_options import add_problem_options, session_from, unused_options
from gui.export.exporting import check, export
from gui.export.options import ANIMATIONS, PLOTS, TABLES, ExportOptions, parse_size


def add_options(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s [options] -o FILE [-o FILE ...]"
    add = parser.add_argument_group("output").add_argument
    formats = ".png .svg .pdf .tex .pptx .gif .mp4 .csv or .json"
    add("-o", "--output", action="append", type=Path, required=True, metavar="FILE", help=formats)
    add("--size", metavar="WxH", help="in pixels, or 16:9, 4:3, square or 4k")
    add("--transparent", action="store_true", help="no background")
    add("--table", choices=TABLES, help="what a CSV holds")
    add("--plot", choices=PLOTS, help="in place of the sphere")
    add("--overlay", action="store_true", help="draw all three methods in an error plot")
    add("--animate", choices=ANIMATIONS, help="what a film shows")
    add("--sweep", metavar="RANGE", help="of a table, film or deck, as means=1:12 or latitude=0,0.6rad,1rad")
    add("--fragment", action="store_true", help="TikZ for \\input, without a preamble")
    add_look_options(parser)
    add_problem_options(parser)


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
    session = with_look(options, session_from(options))
    check(options.output, session.problem, wanted)
    with ConsoleMonitor() as monitor:
        solution = session.solve(monitor)
        export(options.output, session, solution, wanted, monitor)
    for line in (*solution.notes, *unused_options(options, session.problem)):
        print(line)
    if wanted.sweep:
        from engine.analysis.sweeps import parse_sweep, sweep_note

        if note := sweep_note(session.problem, parse_sweep(wanted.sweep)):
            print(note)
    for path in options.output:
        print(f"Wrote {path}")
    return 0
