"""Optional extras: a command whose extra is missing says what to install."""

from __future__ import annotations

from importlib import metadata

from ..core.errors import InputError

# The same packages as in pyproject.toml, which a test checks.
EXTRAS = {
    "grade": ("nbgrader", "math-core", "mistune"),
    "talks": ("jupyterlab-deck",),
    "dashboard": ("voila",),
    "site": ("sphinx", "myst-nb", "furo", "math-core", "ziamath"),
    "hub": ("jupyterhub", "configurable-http-proxy"),
}


def require(extra: str) -> None:
    missing = " ".join(name for name in EXTRAS[extra] if not _installed(name))
    if missing:
        raise InputError(
            f"This command needs the extra '{extra}'. In a clone of the kit, run: "
            f'pip install ".[{extra}]". Anywhere else, run: pip install {missing}'
        )


def _installed(name: str) -> bool:
    try:
        metadata.distribution(name)
    except metadata.PackageNotFoundError:
        return False
    return True
