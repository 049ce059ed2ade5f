"""Set up and run the kit on a machine that has only Python (3.11 or later) and git.

python run.py lab [DIR]    open JupyterLab on the first lesson
python run.py test         run every check; further arguments run pytest alone, with them
python run.py benchmark    print the speed ratios; further arguments name the benchmarks

Everything is installed into the folder .venv beside this file.
"""

from __future__ import annotations

import hashlib
import os
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PINS = ROOT / "binder" / "requirements.txt"
BROWSERS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
BENCHMARKS = (
    "clearing",
    "scale",
    "paint",
    "diversity",
    "regulation",
    "interbank",
    "formation",
    "grading",
    "memory",
)
WORKERS = "-n=2"

PYTHON_CHECKS = [
    ["ruff", "check", "."],
    ["ruff", "format", "--check", "."],
    ["mypy"],
    ["lint-imports"],
    # A notebook's cells share a kernel, so each file stays with one worker.
    ["pytest", WORKERS, "--dist=loadfile", "--nbval", "solutions"],
    ["pytest", WORKERS, "--dist=loadfile", "--nbval-lax", "lessons"],
]
# These also need a browser, and bubblewrap where it can be had.
SYSTEM_CHECKS = [
    # Apart, or one worker would be dealt all the slow browser tests in its first hand.
    ["pytest", WORKERS, "tests", "--ignore=tests/browser"],
    # Tests that share a server or a page are grouped, so that only one worker starts it.
    ["pytest", WORKERS, "--dist=loadgroup", "--no-loadscope-reorder", "tests/browser"],
]


def find_browser() -> str | None:
    """The Chromium named by FINNET_BROWSER or found on PATH. None means Playwright's own."""
    return os.environ.get("FINNET_BROWSER") or next(filter(None, map(shutil.which, BROWSERS)), None)


def call(program: str, *arguments: str, cwd: Path | None = ROOT) -> int:
    """Run a program of the environment, as if that were activated."""
    path = f"{PROGRAMS}{os.pathsep}{os.environ.get('PATH', '')}"
    command = [shutil.which(program, path=path) or program, *arguments]
    print(f"> {program}", *arguments, flush=True)
    with subprocess.Popen(command, cwd=cwd, env={**os.environ, "PATH": path}) as process:
        while True:
            try:
                return process.wait()
            except KeyboardInterrupt:
                pass  # the program gets Ctrl-C too, and JupyterLab wants to ask before it stops


def with_pip(*packages: str, python: str = "python") -> int:
    return call(python, "-m", "pip", "install", "--quiet", *packages)


def with_uv(*packages: str, python: str = str(PROGRAMS / "python")) -> int:
    """Several times as fast as pip. But uv does not read pip's settings, so pip stands by."""
    uv = ["-m", "uv", "pip", "install", "--quiet", "--python", python]
    return (with_pip("uv") or call("python", *uv, *packages)) and with_pip(*packages, python=python)


def install(extras: str, installer: Callable[..., int]) -> None:
    """Create the environment and install the kit, unless that was done for these requirements."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + PINS.read_bytes()).hexdigest()
    stamp = ENVIRONMENT / f"installed{extras}"
    if stamp.exists() and stamp.read_text() == wanted:
        return
    fresh = not shutil.which("pip", path=PROGRAMS)
    if fresh and subprocess.call([sys.executable, "-m", "venv", ENVIRONMENT]):
        sys.exit("Python could not create .venv. On Debian or Ubuntu, install python3-venv.")
    print("Installing. The first time, this takes a few minutes.", flush=True)
    if installer("-r", str(PINS), "-e", f".{extras}"):
        sys.exit("The installation failed: see pip's message above.")
    stamp.write_text(wanted)


@contextmanager
def installing_for_tests() -> Iterator[None]:
    """Python's packages are ready on entry, and a browser on exit.

    Use a Chromium that is here; else Debian's if we are root; else Playwright's download.
    """
    # Most modules are never imported, so each is compiled on first use, and then kept.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    root = hasattr(os, "geteuid") and os.geteuid() == 0
    with ThreadPoolExecutor() as meanwhile:
        if root and shutil.which("apt-get"):
            meanwhile.submit(_install_debian_packages)
        install("[test]", with_uv)
        yield
    libraries = ["--with-deps"] if root else []
    if not find_browser() and call("playwright", "install", *libraries, "chromium"):
        sys.exit("No browser could be installed. Install Chromium, or set FINNET_BROWSER to one.")


def _install_debian_packages() -> None:
    """The test of `finnet grade --isolate` is skipped where bubblewrap cannot be had."""
    packages = [] if find_browser() or _is_ubuntu() else ["chromium", "fonts-dejavu-core"]
    packages += [] if shutil.which("bwrap") else ["bubblewrap"]
    if packages:
        call("apt-get", "update", "-qq")
        call("apt-get", "install", "-qq", "--yes", *packages)


def _is_ubuntu() -> bool:
    """Ubuntu's Chromium is a snap, which does not run in a container."""
    release = Path("/etc/os-release")
    return release.exists() and "ubuntu" in release.read_text().lower()


def main(arguments: list[str]) -> int:
    job, *rest = arguments or [""]
    if job not in ("lab", "test", "benchmark"):
        print(__doc__)
        return 0 if job in ("-h", "--help") else 2
    if sys.version_info < (3, 11):  # noqa: UP036 (this file is how an older Python finds out)
        sys.exit(f"The kit needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    if job == "lab":
        install("", with_pip)
        return call("finnet", "lab", *rest, cwd=None)
    first: list[list[str]] = []
    if job == "benchmark":
        then = [["python", "-m", f"tests.benchmarks.{name}"] for name in rest or BENCHMARKS]
    else:
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # two workers already fill two cores
        first, then = ([], [["pytest", *rest]]) if rest else (PYTHON_CHECKS, SYSTEM_CHECKS)
    with installing_for_tests():
        failed = [check for check in first if call(*check)]
    failed += [check for check in then if call(*check)]
    for check in failed:
        print("FAILED:", *check)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
