"""Run a reader's code as Python's prompt would. This file runs in the browser, under Pyodide.

Output goes to a function `show(kind, text)` as it is made. The kind is "text", "warning", "error"
or "picture", and the text of a picture is SVG.
"""

import ast
import importlib
import io
import linecache
import os
import sys
import tempfile
import traceback
import warnings
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

MOST_CHARACTERS = 50_000  # of one example's output, so that an endless loop cannot fill the page
PICTURE_CHARACTERS = 1000  # what a picture counts for


class Stream(io.TextIOBase):
    """A text file that passes what is written to `show`."""

    def __init__(self, kind, show):
        self.kind = kind
        self.show = show

    def write(self, text):
        self.show(self.kind, text)
        return len(text)


class Session:
    """An interpreter with an empty working folder. It starts with the names of `module`, if any."""

    def __init__(self, show, module=None):
        self.show = show
        self.names = {"__name__": "__main__"}
        if module:
            self.names = dict(vars(importlib.import_module(module)))
        self.runs = 0
        self.room = MOST_CHARACTERS
        self.saved = {}
        self.folder = Path(tempfile.mkdtemp())
        os.chdir(self.folder)
        warnings.resetwarnings()
        warnings.simplefilter("always")
        warnings.showwarning = self.show_warning

    def run(self, code, kind="prompt"):
        """Run an example: a statement at a time, or as a whole if its kind is "script"."""
        self.runs += 1
        self.room = MOST_CHARACTERS
        file = f"<example {self.runs}>"
        linecache.cache[file] = (len(code), None, code.splitlines(keepends=True), file)
        sys.displayhook = self.show_value
        stdout, stderr = Stream("text", self.send), Stream("warning", self.send)
        with redirect_stdout(stdout), redirect_stderr(stderr):
            self.attempt(self.run_script if kind == "script" else self.run_prompt, code, file)

    def run_prompt(self, code, file):
        """Show the value of each expression. As at the prompt, an error ends one statement only."""
        for statement in compile(code, file, "exec", ast.PyCF_ONLY_AST).body:
            self.attempt(exec, compile(ast.Interactive([statement]), file, "single"), self.names)

    def run_script(self, code, file):
        """Run the code, and then each test that it defines, as pytest would."""
        exec(compile(code, file, "exec"), self.names)
        for name, test in list(self.names.items()):
            if name.startswith("test_") and callable(test):
                test()
                print(f"{name} passed")

    def attempt(self, function, *arguments):
        """Call a function, and show its traceback if it fails, and any pictures that it saved."""
        try:
            function(*arguments)
        except BaseException as error:  # a reader's exit() must not end the interpreter
            frames = error.__traceback__
            while frames and frames.tb_frame.f_globals is globals():
                frames = frames.tb_next
            self.send("error", "".join(traceback.format_exception(type(error), error, frames)))
        for path in sorted(self.folder.glob("*.svg")):
            version = (path.stat().st_mtime_ns, path.read_text("utf-8", "replace"))
            if self.saved.get(path) != version:
                self.saved[path] = version
                self.send("picture", version[1])

    def show_value(self, value):
        if hasattr(type(value), "_repr_svg_"):
            self.send("picture", value._repr_svg_())
        else:
            sys.__displayhook__(value)

    def show_warning(self, message, category, *place):
        self.send("warning", f"{category.__name__}: {message}\n")

    def send(self, kind, text):
        """Show some output, unless the example has made too much already."""
        if self.room < 0:
            return
        if kind == "picture":
            self.show(kind, text)
            self.room -= PICTURE_CHARACTERS
        elif text:
            self.show(kind, text[: self.room])
            self.room -= len(text)
        if self.room < 0:
            self.show("warning", "The output is too long, so the rest is not shown.\n")
