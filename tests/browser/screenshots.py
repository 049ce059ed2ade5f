"""Photograph widgets in JupyterLab, in both themes, into the folder screenshots/.

python -m tests.browser.screenshots "threat.ChainExplorer()" "fw.explore(fw.generators.ring(8))"
"""

import sys
import tempfile
from pathlib import Path

from .lab import running_lab

IMPORTS = "import finnet_widgets as fw\nfrom finnet_widgets.widgets import *"


def main(expressions, folder=Path("screenshots")):
    folder.mkdir(exist_ok=True)
    with (
        tempfile.TemporaryDirectory() as home,
        running_lab(Path(home)) as lab,
        lab.notebook(IMPORTS, *expressions, size=(1024, 1100)) as notebook,
    ):
        for theme in ("Light", "Dark"):
            notebook.theme(theme)
            for number, expression in enumerate(expressions):
                explorer, path = notebook.explorer(number), folder / f"{number}-{theme.lower()}.png"
                explorer.screenshot(path)
                print(path, expression, *explorer.label_faults(), sep="  ")


if __name__ == "__main__":
    main(sys.argv[1:])
