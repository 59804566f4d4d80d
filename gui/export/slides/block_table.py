"""The table of a solution's blocks, as a slide shows it."""

from engine.solution import Solution
from gui.plots.elements import TextTable
from gui.scene.block_rows import BlockRows
from gui.scene.captions import caption_for, convention_for, note_for, title_for
from gui.scene.style import Style
from gui.session.state import Session
from gui.session.talk import check_table_length

_FIRST_HEADINGS = ("Block", "Points")


def is_block_table(table: TextTable) -> bool:
    return table.headings[:2] == _FIRST_HEADINGS


def block_table(session: Session, solution: Solution) -> TextTable:
    """A row for each block: its size, its representative and its share of V."""
    check_table_length(len(solution.representatives))
    # The note must not explain marks, since a table has none.
    style = Style(title=session.style.title, unit=session.style.unit, layers=frozenset({"title"}))
    rows = BlockRows(solution, style.unit)
    unit = " (rad)" * (convention_for(solution.problem, style.unit).unit == "rad")
    headings = (*_FIRST_HEADINGS, *(title + unit for title in rows.headings[2:-1]), "Share of $V$")
    return TextTable(
        title=style.title.strip() or f"{title_for(solution.problem, style)}: the blocks",
        caption=caption_for(solution, style),
        notes=(note_for(solution, style),),
        headings=headings,
        rows=tuple(tuple(rows.texts(block)) for block in range(len(solution.representatives))),
        numeric=(True,) * len(headings),
    )
