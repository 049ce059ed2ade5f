"""``finnet site``: build the course as a static site."""

from __future__ import annotations

import argparse
from functools import partial
from pathlib import Path

from ...core.errors import listing
from .. import extras

HELP = "build the course as a static site"
DESCRIPTION = (
    "Build the lessons, the gallery, the reference and the manual as a site whose "
    "figures need no Python, server or internet. Other files in DIR are left alone."
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.allow_abbrev = False
    parser.add_argument(
        "--out", required=True, type=Path, metavar="DIR", help="the folder to write the site to"
    )
    parser.add_argument(
        "--no-answers", action="store_true", help="leave out worked answers and teaching notes"
    )
    parser.add_argument(
        "--repository",
        metavar="URL",
        help="the kit's public git address, such as https://github.com/OWNER/NAME. The site then "
        "says where to get the kit, and links each lesson to Binder",
    )


def run(arguments: argparse.Namespace) -> None:
    extras.require("site")
    from ...publishing.site import build_site

    folder = arguments.out.expanduser()
    kept = build_site(
        folder,
        arguments.whole_parser,
        answers=not arguments.no_answers,
        repository=arguments.repository,
        report=partial(print, flush=True),
    )
    print(f"Done. Open {folder / 'index.html'} in a browser.")
    if kept:
        print(f"No longer part of the site, but kept because they were changed: {listing(kept)}.")
    if arguments.repository is None:
        print("With --repository, it would say where to get the kit, and link to Binder.")
    if not arguments.no_answers:
        print("It has the worked answers and teaching notes. --no-answers leaves them out.")
