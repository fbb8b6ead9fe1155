"""Join the files of `templates/scripts/` into the one script of a page, with its messages translated."""

import json
import re
from importlib.resources import files

from wearout.reports.language import Language

_FILES = (
    *("dom", "formats", "tables", "tips"),
    *("data", "selection", "csv", "plots"),
    *("events_view", "equipment_views", "job_views", "rows_view", "search", "router", "start"),
)
_MESSAGE = re.compile(r'(?<![\w.])t\(\s*("(?:[^"\\]|\\.)*")')


def page_script(t: Language) -> str:
    folder = files("wearout.templates").joinpath("scripts")
    code = "\n".join(folder.joinpath(f"{name}.js").read_text("utf-8") for name in _FILES)
    translated = {message: t.translations.gettext(message) for message in messages_in(code)}
    language = {"tag": t.tag, "messages": {old: new for old, new in translated.items() if new != old}}
    written = json.dumps(language).replace("<", "\\u003c")
    return f'"use strict";\nconst language = {written};\n{code}'


def messages_in(code: str) -> list[str]:
    """Find the first argument of each call of `t`."""
    return [json.loads(found) for found in _MESSAGE.findall(code)]
