"""Guards around the libraries that parse a file. docs/files.md states the limits."""

from __future__ import annotations

import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from xml.parsers import expat

from ...core.errors import InputError
from .table import quote

LARGEST_FILE = 256 * 2**20  # bytes, and for a workbook also once it is unpacked
MOST_LINES = 12_000_000
MOST_CELLS = 50_000_000
MOST_ELEMENTS = 10_000_000  # of XML, or lists and objects of JSON
DEEPEST_NESTING = 100
MOST_PARTS = 10_000  # of a workbook
HIGHEST_COMPRESSION = 200  # of a workbook, unpacked over packed size


def check_limit(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(
            f"The file goes past the limit of {limit:,} {what}. Save only what the network needs, "
            "as an edge list in CSV."
        )


@contextmanager
def library_errors(kind: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # about ports and untyped keys
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
            yield
    except (InputError, ImportError):
        raise
    except Exception as error:  # the libraries raise a dozen kinds on a damaged file
        raise InputError(
            f"This is no {kind}, or a damaged one ({quote(str(error), 120)}). "
            "Correct it, or save it again."
        ) from None


def check_xml(content: bytes) -> Counter[str]:
    """Count the elements by name, refusing entities and deep nesting before a library sees them.

    Raises `expat.ExpatError` if the content is not XML.
    """
    counts: Counter[str] = Counter()
    depth = elements = 0

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal depth, elements
        depth, elements = depth + 1, elements + 1
        counts[name.rpartition(":")[2]] += 1
        counts[f"hidden {name.rpartition(':')[2]}"] += attributes.get("hidden") in ("1", "true")
        check_limit(depth, DEEPEST_NESTING, "levels of nesting")
        check_limit(elements, MOST_ELEMENTS, "XML elements")

    def end(_: str) -> None:
        nonlocal depth
        depth -= 1

    def doctype(_name: object, _system: object, _public: object, has_definitions: int) -> None:
        if has_definitions:
            raise InputError(
                "The XML has a DOCTYPE that may define entities, which are never expanded. "
                "Export the file without it."
            )

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.StartDoctypeDeclHandler = doctype
    parser.Parse(content, True)
    return counts
