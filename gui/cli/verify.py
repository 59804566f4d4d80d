"""`spherequant verify`: check a certificate, with no solver."""

import json
import math
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

import numpy as np

from engine.conventions import Convention
from engine.geometry import distance
from engine.proofs.checker import Rejected
from engine.proofs.files import verify
from engine.proofs.maximum import SLIP, relative_allowance
from gui.cli.console import ConsoleMonitor
from gui.cli.proof_options import proof_record

REJECTED = 1


def add_options(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s [--json] FILE"
    parser.epilog = "The exit status is 0 if it holds, 1 if it claims anything false, 2 if it cannot be read."
    parser.add_argument("file", type=Path, metavar="FILE", help="as written by --certificate")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(options: Namespace) -> int:
    try:
        with ConsoleMonitor() as monitor:
            proof = verify(options.file, monitor)
    except Rejected as error:
        if options.json:
            print(json.dumps({"valid": False, "reason": str(error)}))
        print(f"spherequant: The certificate {options.file} is rejected. {error}", file=sys.stderr)
        return REJECTED
    instance = proof.instance
    points, means = len(instance.points), instance.free + len(instance.fixed)
    if options.json:
        sizes = {"points": points, "means": means, "distortion": proof.distortion}
        print(json.dumps({"valid": True, **sizes, **proof_record(proof)}))
        return 0
    cases = len(list(proof.certificate.each_case(instance.free)))
    size = f"{points:,} point{'s' * (points != 1)}, n = {means:,}"
    print(f"The certificate holds: {size}" + f", {cases} cases" * (cases > 1) + ".")
    print(f"V = {proof.distortion:.10g} rad²", proof.sentence, sep="\n")
    if cap := instance.region.cap:
        print(f"The cap reaches {math.degrees(cap[1]):.6g}° from {Convention().format(cap[0], 4)}.")
    if path := instance.region.path:
        # Any answer is optimal on a path that is short enough, so the reader must be told which it is.
        length = math.degrees(distance(np.array(path[:-1]), np.array(path[1:])).sum())
        first, last = (Convention().format(end, 4) for end in (path[0], path[-1]))
        print(f"The path runs for {length:.6g}°, from {first} to {last}.")
    rounding = f"{SLIP:g} rad in any position, and {relative_allowance(points):.2g} of any sum"
    print(f"Allowed for rounding: {rounding}.")
    return 0
