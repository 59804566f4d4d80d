"""Colours that follow their blocks from one picture of a series to the next."""

import numpy as np

from engine.arrays import Floats, Integers
from engine.geometry import nearest_labels
from engine.limits import MAX_SEARCH_MEANS
from engine.solution import Solution
from gui.export.job import ExportJob
from resources.palettes import PALETTES

# Pairing takes cubic time, and among more blocks than this the nearest one serves as well.
_MOST_PAIRED = 1_000


def inherited_colours(earlier: ExportJob, solution: Solution) -> Integers:
    """(n,) palette indices for the blocks of `solution`. New blocks get the least used colours."""
    before, known = earlier.solution.representatives, earlier.scene.block_colours
    after, count = solution.representatives, len(PALETTES[earlier.session.style.palette])
    colours = np.full(len(after), -1)
    if max(len(before), len(after)) > MAX_SEARCH_MEANS:
        return np.arange(len(after)) % count
    constructed = not (
        solution.problem.method_record.searches or earlier.solution.problem.method_record.searches
    )
    if constructed and (solution.problem.circles <= 1 or len(before) == len(after)):
        # The construction numbers its blocks in order, so a block is known by its number.
        colours[: len(known)] = known[: len(after)]
    else:
        heirs, ancestors = _paired(after, before)
        colours[heirs] = known[ancestors]
    uses = np.bincount(colours[colours >= 0], minlength=count)
    for block in np.flatnonzero(colours < 0):
        colours[block] = uses.argmin()
        uses[colours[block]] += 1
    return colours


def _paired(after: Floats, before: Floats) -> tuple[Integers, Integers]:
    """Rows of (n, 3) `after` and of (m, 3) `before` that pair them with the least movement."""
    if max(len(before), len(after)) > _MOST_PAIRED:
        return np.arange(len(after)), nearest_labels(after, before)
    from scipy.optimize import linear_sum_assignment

    return linear_sum_assignment(after @ before.T, maximize=True)
