"""The two things that the page asks for: to solve its form, and to run the reader's code."""

import json
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from fuzzyinv.browser import commands, editor
from fuzzyinv.browser.answer import answer, as_read, caution, saving
from fuzzyinv.browser.form import Form, by_labels, models, placed, read
from fuzzyinv.browser.markup import html, tag
from fuzzyinv.checks import InputError
from fuzzyinv.decisions.solution import Solution


def reply(message: str, show: Callable[[str], object]) -> str:
    """Answer a message from the page. Both are JSON; `show` gets what a reader's code prints."""
    asked = json.loads(message)
    if "code" in asked:
        return json.dumps(to_code(asked["code"], show))
    return json.dumps(to_form(asked["form"], asked.get("notebook")))


def to_form(form: Form, notebook: commands.Notebook | None) -> dict[str, Any]:
    """Return a form's `answer` (HTML), `code`, `command` and `note`, or else `errors` by box."""
    try:
        with warnings.catch_warnings(record=True, action="always") as caught:
            request = read(form)
            model = request.kind(**request.inputs)
            best = model.solve(request.criterion, confidence=request.confidence)
            remarks = [*caution(best, request.confidence), saving(best), as_read(request.inputs)]
        warned = dict.fromkeys(str(each.message) for each in caught)
        shown = answer(best, *remarks, *(tag("p", f"Warning: {text}") for text in warned))
    except InputError as error:
        kind = models().get(form.get("model", ""))
        return {"errors": {box: by_labels(text, kind) for box, text in placed(error, kind).items()}}
    command, note = commands.papermill(request, notebook)
    code = commands.python(request)
    return {"answer": html(shown), "code": code, "command": command, "note": note}


def to_code(code: str, show: Callable[[str], object]) -> dict[str, str]:
    """Run code. Return the `answer` of a solution that it leaves, or an `error`, or a `hint`."""
    try:
        variables = editor.run(code, show)
        # The one named best goes first, and then the latest.
        for value in (variables.get("best"), *reversed(variables.values())):
            if isinstance(value, Solution):
                return {} if np.ndim(value.cost) else {"answer": html(answer(value))}
    except (Exception, SystemExit) as error:  # a reader's code can fail in any way
        return {"error": editor.account(error)}
    return {"hint": editor.hint(variables)}
