"""`spherequant paper`: the paper's numbers, recomputed."""

import json
from argparse import Namespace

from engine.paper import as_json, as_text, report
from gui.commands.console import ConsoleMonitor


def run(options: Namespace) -> int:
    with ConsoleMonitor() as monitor:
        numbers = report(monitor)
    print(json.dumps(as_json(numbers), indent=2) if options.json else as_text(numbers))
    return 0
