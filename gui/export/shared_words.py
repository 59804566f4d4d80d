"""Which words belong to a figure as a whole. What every panel would say is said once."""

from dataclasses import replace
from typing import NamedTuple

from gui.export.job import ExportJob
from gui.plots.elements import Plot
from gui.scene.captions import title_for
from gui.scene.elements import Scene
from gui.text.wrapping import parameters_in

Content = Scene | Plot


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
        return SharedWords([(job, _without_words(content) if bare else content)], note=remark)
    contents, style = [_content(panel) for panel in job.panels], job.session.style
    models = {title_for(panel.solution.problem, style) for panel in job.panels}
    title = models.pop() if len(models) == 1 and "title" in style.layers and not bare else ""
    common, captions = _common_parts([parameters_in(content.caption) for content in contents])
    said, notes = _common_parts([[content.note] for content in contents])
    panels = [
        (panel, _with_words(content, caption=_formula(caption), note="".join(note)))
        for panel, content, caption, note in zip(job.panels, contents, captions, notes, strict=True)
    ]
    own_caption = style.caption if "caption" in style.layers and not bare else ""
    return SharedWords(panels, title, own_caption, _formula(common), ". ".join(filter(None, [*said, remark])))


def _content(job: ExportJob) -> Content:
    return job.plot if job.options.plot else job.scene


def _without_words(content: Content) -> Content:
    return _with_words(content, title="", caption="", note="")


def _with_words(content: Content, **words: str) -> Content:
    if hasattr(content, "own_caption"):
        words["own_caption"] = ""
    return replace(content, **words)  # type: ignore[arg-type]


def _common_parts(lists: list[list[str]]) -> tuple[list[str], list[list[str]]]:
    """The items that are in every list, and each list without them."""
    common = [item for item in lists[0] if all(item in others for others in lists)]
    return common, [[item for item in items if item not in common] for items in lists]


def _formula(parameters: list[str]) -> str:
    return ", ".join(parameters).replace("$, $", r",\;\; ")
