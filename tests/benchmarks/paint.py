"""Time slider to paint in Chromium against interact and matplotlib.

python -m tests.benchmarks.paint
"""

import statistics
import tempfile
from pathlib import Path

from tests.browser.lab import running_lab

# (label, explorer, the parameter behind its slider, that slider's label)
CASES = [
    ("3 banks", "NetworkExplorer()", "shock", "Cash flow that it loses"),
    ("16 banks", "fw.explore(fw.generators.random(16, 0.5))", "shock", "Cash flow that it loses"),
    ("rescue budget", "threat.BudgetExplorer()", "budget", "Rescue budget"),
]
MOVES = 20

# The rival shows the same picture, from the same model, through the translator that makes stills.
# Its explorer is never displayed, and its comms are closed, so that it sends no mark anywhere.
RIVAL = """
import matplotlib.pyplot as plt
from ipywidgets import FloatSlider, interact
from ipywidgets.widgets.widget import _instances

earlier = set(_instances)
hidden = {explorer}
for made in [w for id, w in _instances.items() if id not in earlier]:
    made.comm.close()
    made.comm = None
trait = hidden.class_traits()["{parameter}"]
bounds = dict(min=getattr(trait, "low", 0), max=getattr(trait, "high", 1))

@interact(rival=FloatSlider(hidden.{parameter}, step=getattr(trait, "step", 0.01), **bounds))
def draw(rival):
    hidden.{parameter} = rival
    hidden._page().figure(plt.figure(dpi=72))
    plt.show()
"""

# From the key press to the end of the frame that shows its last change to the picture. Every frame
# is watched: bqplot draws inside a frame, so asking for one after a change would get the next.
TIME_ONE_MOVE = """([handle, root, key]) => new Promise((resolve) => {
    const start = performance.now();
    let painted, changed = false, decoding = 0, done = false;
    const observer = new MutationObserver(async (records) => {
        if (!records.some((r) => r.target.closest(".svg-figure, .widget-output"))) return;
        const image = root.querySelector("img");
        if (image) {
            decoding++;
            await image.decode().catch(() => null);
            decoding--;
        }
        changed = true;
    });
    const afterFrame = () => {
        const now = performance.now();
        if (changed && !decoding) [painted, changed] = [now, false];
        if (done || changed || decoding || !(now - painted > 500)) return;
        done = true;
        observer.disconnect();
        resolve(painted - start);
    };
    const onFrame = () => {
        if (done) return;
        setTimeout(afterFrame);
        requestAnimationFrame(onFrame);
    };
    requestAnimationFrame(onFrame);
    observer.observe(root, {subtree: true, childList: true, attributeFilter: ["d", "src"]});
    handle.dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true}));
})"""


def time_one_move(page, root, label, key):
    root.scroll_into_view_if_needed()
    handle = root.locator(".widget-slider", has_text=label).locator(".noUi-handle").first
    return page.evaluate(TIME_ONE_MOVE, [handle.element_handle(), root.element_handle(), key])


def main(cases=CASES):
    print(f"{'slider to paint':24}{'ours ms':>9}{'interact ms':>13}{'times faster':>14}")
    imports = "import finnet_widgets as fw\nfrom finnet_widgets.widgets import *"
    with tempfile.TemporaryDirectory() as home, running_lab(Path(home)) as lab:
        for name, explorer, parameter, label in cases:
            rival = RIVAL.format(explorer=explorer, parameter=parameter)
            with lab.notebook(imports, explorer, rival) as notebook:
                page = notebook.page
                page.locator(".widget-interact img").wait_for(state="attached")
                sides = [
                    (notebook.explorer().root, label),
                    (page.locator(".widget-interact"), "rival"),
                ]
                keys = ["ArrowRight"] * (MOVES // 2) + ["ArrowLeft"] * (MOVES // 2)
                times = [[time_one_move(page, *side, key) for side in sides] for key in keys]
            ours, theirs = map(statistics.median, zip(*times, strict=True))
            print(f"{name:24}{ours:9.0f}{theirs:13.0f}{theirs / ours:14.1f}")


if __name__ == "__main__":
    main()
