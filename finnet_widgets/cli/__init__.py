"""The ``finnet`` command."""

from __future__ import annotations

import argparse
import io
import os
import pkgutil
import re
import sys
from collections.abc import Sequence
from importlib import import_module, metadata

from ..core.errors import ConvergenceError, InputError
from . import commands
from .output import print_note

# What a shell reports for a program that SIGINT or SIGPIPE ended.
_INTERRUPTED = 130
_PIPE_CLOSED = 141
_JUPYTER_OPTION = re.compile(r"--(port|port-retries|ip|browser|log-level|config|\w+\.\w+)")


def main(argv: Sequence[str] | None = None) -> int:
    """Run a subcommand. Bad input gives the status 2, and a solver that fails gives 1."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a console may lack a name's letters
    try:
        status = _run(argv)
        sys.stdout.flush()
    except BrokenPipeError:
        # Python flushes again on exit, and would complain of the same pipe.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _PIPE_CLOSED
    except KeyboardInterrupt:
        return _INTERRUPTED
    except (InputError, OSError, ConvergenceError) as error:
        print_note(f"finnet: {error}", sys.stderr)
        return 1 if isinstance(error, ConvergenceError) else 2
    return status


def _run(argv: Sequence[str] | None) -> int:
    try:
        parser = _parser()
        arguments, unknown = parser.parse_known_args(_joined(argv))
        if unknown and "passed_on" not in arguments:
            parser.error(f"unrecognized arguments: {' '.join(unknown)}")
        arguments.passed_on = unknown
    except SystemExit as stop:
        return int(stop.code or 0)
    return arguments.run(arguments) or 0


def _joined(argv: Sequence[str] | None) -> list[str]:
    """Tie the options that go on to Jupyter to their values, which would pass for a folder."""
    words: list[str] = []
    for word in sys.argv[1:] if argv is None else argv:
        if words and _JUPYTER_OPTION.fullmatch(words[-1]) and not word.startswith("-"):
            words[-1] += f"={word}"
        else:
            words.append(word)
    return words


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="finnet", description="How financial networks fail, and how to protect them."
    )
    parser.add_argument("--version", action="version", version=f"finnet {_version()}")
    parser.set_defaults(whole_parser=parser)  # the site documents every command
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for _, name, _ in pkgutil.iter_modules(commands.__path__):
        if not name.startswith("_"):
            command = import_module(f"{commands.__name__}.{name}")
            own = subparsers.add_parser(name, help=command.HELP, description=command.DESCRIPTION)
            own.set_defaults(run=command.run)
            command.add_arguments(own)
    return parser


def _version() -> str:
    try:
        return metadata.version("finnet-widgets")
    except metadata.PackageNotFoundError:
        return "(not installed)"
