"""Every command and short option, on a Python whose argparse may colour its text.

    FORCE_COLOR=1 python tests/package/command_line.py

It needs nothing but mcref.
"""

import io
import shlex
import sys
import tempfile
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

CASES = [  # the line, its exit status, and a part of what it prints
    ("-h", 0, "examples:"),
    ("estimate -h", 0, "--seed"),
    ("estimate -x^2 x=normal -n 500 --seed 1", 0, "n = 500, seed 1"),
    ("estimate -2*x x=normal -n500 --seed=1", 0, "n = 500, seed 1"),
    ("probability x>0 -n 500 x=normal", 0, "n = 500"),
    ("integrate x x=-1:1 -n=500", 0, "n = 500"),
    ("compare x^2 x=normal -n 200", 0, "Sobol"),
    ("quantile x x=normal -q 0.1 -q 0.9 -n 500", 0, "q = 0.9: 1."),
    ("summarize FILE --column mu --header -q 0.5", 0, "2.5"),
    ("summarize FILE --header --no-header", 2, "but not both"),
    ("proportion 3 10", 0, "Wilson"),
    ("sample bernoulli(1) -n 2", 0, "1\n1\n"),
    ("lcg -a 65539 -c 0 -m 2^31", 0, "Verdict: bad"),
    ("example", 0, "pi"),
    ("estimate x x=normal -n 500 -n 600", 2, "but not both (see mcref estimate --help)"),
]


def failures(command):
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "draws.csv")
        file.write_text('# run 1\nlp,mu\n# tuned\n1,"1.5"\n2,2.5\n3,3.5\n# took 2 s\n')
        for line, status, expected in CASES:
            argv = [str(file) if word == "FILE" else word for word in shlex.split(line)]
            with redirect_stdout(io.StringIO()) as printed, redirect_stderr(printed):
                found = command(argv)
            if found != status or expected not in printed.getvalue():
                yield f"mcref {line}: exit {found}, {printed.getvalue()!r}"


def main():
    sys.path.insert(0, str(Path(__file__).parents[2]))
    from mcref.cli import main as command

    with redirect_stdout(io.StringIO()) as usage:
        command(["--help"])
    if sys.version_info >= (3, 14) and "\x1b[" not in usage.getvalue():
        raise SystemExit("the usage text has no colour to test: set FORCE_COLOR=1")
    if wrong := list(failures(command)):
        raise SystemExit("\n".join(wrong))
    print(f"the command line works on Python {sys.version.split()[0]}")


if __name__ == "__main__":
    main()
