"""Turn a notebook's parameters, as papermill delivers them, into checked inputs."""

import ast
import contextlib
from collections.abc import Mapping
from dataclasses import dataclass, fields
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from fuzzyinv.checks import InputError, ItemError, as_array, short
from fuzzyinv.decisions.fields import is_option
from fuzzyinv.decisions.model import Model
from fuzzyinv.papers import data
from fuzzyinv.papers.polygons import Levels, Vertices, as_plain, fuzzy_number, likeliest
from fuzzyinv.report.notebook import check_parameters

_USE_RAW = "with papermill, give a folder's name by -r output_dir, not by -p"


@dataclass(frozen=True)
class Parameters:
    """The inputs of one run, their models, and `notes` on any that were not used as given."""

    inputs: dict[str, Any]
    polygons: dict[str, Vertices]
    crisp: Model
    fuzzy: Model
    is_example: bool
    output_dir: Path | None
    notes: list[str]


def read_parameters(
    paper: str, model: type[Model], namespace: Mapping[str, Any], case: str
) -> Parameters:
    """Read the paper's parameters from a notebook's variables.

    A polygon left at None has the shape of the paper's `case`, scaled with the crisp value. One
    that is given brings its own mode, which replaces the crisp value.
    """
    keywords = {field.name: field for field in fields(model)}
    example, shapes = data.values(paper), data.polygons(paper, case)
    levels = data.levels(paper, case)
    example |= {name: field.default for name, field in keywords.items() if name not in example}
    known = [*example, *(f"fuzzy_{name}" for name in shapes), "output_dir"]
    check_parameters(namespace, known)

    inputs = {}
    for name, usual in example.items():
        field, value = keywords.get(name), namespace[name]
        if field and is_option(field.type):
            inputs[name] = value
        elif not (field and value is field.default is None):
            inputs[name] = _numbers(name, value, several=isinstance(usual, tuple))

    given, notes = {}, []
    for name in shapes:
        if (value := namespace[f"fuzzy_{name}"]) is not None:
            given[name] = _polygon(f"fuzzy_{name}", value, shapes[name])
            if (mode := likeliest(given[name], inputs[name])) != inputs[name]:
                notes.append(f"The mode of `fuzzy_{name}`, {short(mode)}, replaces `{name}`.")
                inputs[name] = mode
    try:
        crisp = model(**{name: inputs[name] for name in inputs if name in keywords})
        with_given = _fuzzy(crisp, given, levels)
    except ItemError as error:
        message = str(error)
        if error.failed.size > 1:  # only the buyers' inputs are lists, and a page counts from 1
            first = int(error.failed.argmax())
            message = f"{error.name} of buyer {first + 1} {error.problem(first)}"
        # The model knows an input by its own name, not by the parameter that set it.
        if error.name in given:
            source = f"fuzzy_{error.name}"
            message = f"{source} is {namespace[source]!r}, so {message}"
        raise InputError(message) from None

    scaled = {
        name: _scaled(shapes[name], example[name], inputs[name])
        for name in shapes
        if name not in given
    }
    fitted, shrunk = _fit(with_given, scaled, levels, inputs)
    if shrunk:
        names = ", ".join(f"`fuzzy_{name}`" for name in shrunk)
        notes.append(f"The paper's spreads would leave the model's domain, so we shrank {names}.")
    polygons = {name: (given | fitted)[name] for name in shapes}
    is_example = polygons == shapes and all(
        np.size(value) in (1, np.size(example[name])) and np.all(np.array(value) == example[name])
        for name, value in inputs.items()
    )
    place = namespace["output_dir"]
    if type(place) is int:
        typed = _as_typed(place)
        if typed is None:
            notes.append(f"`output_dir` came as the number {place}. If that is wrong: {_USE_RAW}.")
        place = typed or str(place)
    folder = _folder(place)
    fuzzy = _fuzzy(crisp, polygons, levels)
    return Parameters(inputs, polygons, crisp, fuzzy, is_example, folder, notes)


def _fuzzy(model: Model, polygons: Mapping[str, Vertices], levels: Mapping[str, Levels]) -> Model:
    return model.replace(**{name: fuzzy_number(polygons[name], levels[name]) for name in polygons})


def _scaled(shape: Vertices, usual: Any, value: Any) -> Vertices:
    """Move a polygon from the `usual` value to `value`. Further buyers take its shapes in turn."""
    mode = np.resize(likeliest(shape, usual), np.shape(value))
    vertices = (np.resize(vertex, np.shape(value)) for vertex in shape)
    # The mode must become the value itself, with no rounding error.
    return tuple(as_plain(np.where(v == mode, value, v * (value / mode))) for v in vertices)


def _fit(
    model: Model,
    polygons: dict[str, Vertices],
    levels: Mapping[str, Levels],
    modes: Mapping[str, Any],
) -> tuple[dict[str, Vertices], list[str]]:
    """Halve the spreads of as few polygons as need it, until `model` accepts them all."""

    def accepted(trial: Mapping[str, Vertices]) -> bool:
        with contextlib.suppress(InputError):
            return bool(_fuzzy(model, trial, levels))
        return False

    def narrowed(name: str, share: float) -> Vertices:
        mode = np.array(modes[name])
        return tuple(as_plain(mode + share * (vertex - mode)) for vertex in polygons[name])

    fitted = dict(polygons)
    for share in (*0.5 ** np.arange(1, 40), 0):
        if accepted(fitted):
            break
        fitted = {name: narrowed(name, share) for name in polygons}
    for name, vertices in polygons.items():
        if fitted[name] != vertices and accepted(fitted | {name: vertices}):
            fitted[name] = vertices
    return fitted, [name for name in polygons if fitted[name] != polygons[name]]


def _parsed(value: object) -> object:
    """Read a list that `papermill -p` delivers as text."""
    if isinstance(value, str) and ("," in value or "[" in value):
        with contextlib.suppress(ValueError, SyntaxError):
            return ast.literal_eval(value.strip())
        return value.strip("[]() ").split(",")
    return value


def _numbers(name: str, value: object, several: bool) -> Any:
    """Return one number or, if `several` are allowed and given, a tuple of them."""
    # Without its brackets, 1,300 would pass for two numbers.
    entries = _parsed(value) if several and str(value).startswith(("[", "(")) else value
    if several and isinstance(entries, list | tuple) and entries:
        return tuple(_numbers(f"An entry of {name}", entry, False) for entry in entries)
    if isinstance(value, str):  # YAML delivers 1e-3 as text
        try:
            value = float(value)
        except ValueError:
            cure = "give one number, such as 8000 or 0.2" + several * ", or a list, as [250, 500]"
            raise InputError(f"{name} is {value!r}; {cure}.") from None
    if (number := as_array(name, value)).ndim:
        raise InputError(f"{name} is {value!r}; give one number.")
    return float(number)


def _polygon(name: str, value: object, shape: Vertices) -> Vertices:
    """Read as many vertices as the paper's own `shape` has."""
    entries, several = _parsed(value), isinstance(shape[0], tuple)
    count = "three" if len(shape) == 3 else len(shape)
    labels = ["low", "mode", "high"] if len(shape) == 3 else ["low", "...", "high"]
    if not isinstance(entries, list | tuple) or len(entries) != len(shape):
        kind = "lists, each with an entry per buyer" if several else "numbers"
        raise InputError(f"{name} is {value!r}; give {count} {kind}, as [{', '.join(labels)}].")
    vertices = tuple(_numbers(f"A vertex of {name}", entry, several) for entry in entries)
    if len({np.shape(vertex) for vertex in vertices}) > 1:
        raise InputError(f"{name} is {value!r}; give {count} lists of the same length.")
    if (np.diff(vertices, axis=0) < 0).any():
        raise InputError(f"{name} is {value!r}; give it in the order {' ≤ '.join(labels)}.")
    return vertices


def _as_typed(number: int) -> str | None:
    """Return the word that papermill read as this `output_dir`, if its command line has it.

    Its ``-p`` turns both 2027_01 and 202701 into one number. To refuse numbers would stop a
    sweep that names its folders 2000, 8000 and so on.
    """
    import psutil  # comes with the kernel, and only this rare case needs it

    with contextlib.suppress(psutil.Error):
        for process in psutil.Process().parents():
            for name, word in pairwise(process.cmdline()):
                with contextlib.suppress(ValueError):
                    if name == "output_dir" and int(word) == number:
                        return str(word)
    return None


def _folder(value: object) -> Path | None:
    if value is None or value == "":
        return None
    if not isinstance(value, str | Path):
        raise InputError(f"output_dir is {value!r}, which is not text; {_USE_RAW}.")
    folder = Path(value).expanduser()
    if any(path.is_file() for path in (folder, *folder.parents)):
        raise InputError(f"output_dir is {value!r}, but a file is in the way; give a folder.")
    return folder
