"""Which words belong to a figure as a whole. What every panel would say is said once."""

import re
from dataclasses import replace
from string import ascii_lowercase
from typing import NamedTuple

from gui.export.job import ExportJob
from gui.plots.elements import Plot
from gui.scene.captions import title_for
from gui.scene.elements import Scene
from gui.text.wrapping import parameters_in

Content = Scene | Plot

_CLAUSE_END = re.compile(r"(?<!\\); |\. (?=[A-Z])")


class SharedWords(NamedTuple):
    """panels: each with its scene or plot, less the words that stand here. title, own_caption: as typed."""

    panels: list[tuple[ExportJob, Content]]
    title: str = ""
    own_caption: str = ""
    caption: str = ""
    note: str = ""


def shared_words(job: ExportJob, bare: bool = False, remark: str = "") -> SharedWords:
    """bare: leave out the figure's own words. remark: a sentence to end its note with."""
    if not job.options.panels:
        content = _content(job)
        return SharedWords(
            [(job, _with_words(content, "", title="", caption="", note="") if bare else content)], note=remark
        )
    contents, style = [_content(panel) for panel in job.panels], job.session.style
    models = {title_for(panel.solution.problem, style) for panel in job.panels}
    title = models.pop() if len(models) == 1 and "title" in style.layers else ""
    parameters = [parameters_in(content.caption) for content in contents]
    # The last is V, which stays with its picture.
    common, own = _common_parts([each[:-1] for each in parameters])
    said, notes = _common_parts(
        [
            _clauses(content.note, (title, panel.title))
            for panel, content in zip(job.panels, contents, strict=True)
        ]
    )
    panels, letters_of = [], dict[str, str]()
    for letter, panel, content, listed, varying, note in zip(
        ascii_lowercase, job.panels, contents, parameters, own, notes, strict=False
    ):
        if isinstance(content, Scene):
            # Under a sphere stands only its verdict. The rest has the figure's whole width at the foot.
            verdict = _clauses(content.note, (panel.solution.problem.model_record.title,))[:1]
            for clause in (clause for clause in note if clause not in verdict):
                letters_of[clause] = letters_of.get(clause, "") + letter
            note = [clause for clause in note if clause in verdict]
        caption = [each for each in varying if each not in panel.title] + listed[-1:]
        panels.append(
            (panel, _with_words(content, style.caption, caption=_formula(caption), note=_sentence(note)))
        )
    own_caption = style.caption if "caption" in style.layers and not bare else ""
    return SharedWords(
        panels,
        "" if bare else title,
        own_caption,
        _formula(common),
        ". ".join(filter(None, [_sentence(said), *_footnotes(letters_of), remark])),
    )


def _footnotes(letters_of: dict[str, str]) -> list[str]:
    """A sentence for each set of panels, from the letters of the panels of which each clause is true."""
    clauses_of: dict[str, list[str]] = {}
    for clause, letters in letters_of.items():
        clauses_of.setdefault(",".join(letters), []).append(clause)
    return [f"({letters})\u00a0{_sentence(clauses)}" for letters, clauses in sorted(clauses_of.items())]


def _content(job: ExportJob) -> Content:
    return job.plot if job.options.plot else job.scene


def _with_words(content: Content, said: str, **words: str) -> Content:
    """said: the user's caption for the whole figure, which a panel need not repeat."""
    if isinstance(content, Scene) and content.own_caption == said:
        words["own_caption"] = ""
    return replace(content, **words)  # type: ignore[arg-type]


def _common_parts(lists: list[list[str]]) -> tuple[list[str], list[list[str]]]:
    """The items that are in every list, and each list without them."""
    common = [item for item in lists[0] if all(item in others for others in lists)]
    return common, [[item for item in items if item not in common] for items in lists]


def _clauses(note: str, titles: tuple[str, ...]) -> list[str]:
    """Those of a note that no title says already."""
    return [
        clause for clause in _CLAUSE_END.split(note) if not any(title.endswith(clause) for title in titles)
    ]


def _sentence(clauses: list[str]) -> str:
    text = "; ".join(clauses)
    return text[:1].upper() + text[1:]


def _formula(parameters: list[str]) -> str:
    return ", ".join(parameters).replace("$, $", r",\;\; ")
