"""The course's laboratories.

Each is a module with a function `experiment`, which returns a report and a picture, and a
dictionary `CONTROLS`, which says how the reader sets each of its arguments. A chapter places a
laboratory by linking to its file: see LABORATORY in extensions/pages.py.
"""

import importlib
from collections.abc import Sequence
from typing import NamedTuple

import mcref as mc


class Slider(NamedTuple):
    label: str
    values: Sequence[float]


class TextBox(NamedTuple):
    label: str


def warning_lines(*results):
    """One line for each kind of warning that the results have.

    A message first says what was seen, and then advises on what to write in a program. A laboratory
    has only its controls, so we keep just the first sentence.
    """
    first_of_each_kind = {}
    for result in results:
        for warning in result.warnings:
            first_of_each_kind.setdefault(warning.code, str(warning))
    sentences = [text.partition(". ")[0].rstrip(".") for text in first_of_each_kind.values()]
    return [f"warning: {sentence}." for sentence in sentences]


def run(name, settings):
    """Run a laboratory, and return what the page shows. Refused settings give only an error."""
    experiment = importlib.import_module(f"{__name__}.{name}").experiment
    try:
        with mc.quiet():  # the report has the warnings
            report, figure = experiment(**settings)
    except (ValueError, TypeError, ArithmeticError, mc.SimulationError) as error:
        return {"error": str(error)}
    lines = report.splitlines()
    return {
        "report": "\n".join(line for line in lines if not line.startswith("warning")),
        "warnings": "\n".join(line for line in lines if line.startswith("warning")),
        "picture": figure.svg,
    }
