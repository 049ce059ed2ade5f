// Runs the talk that JupyterLab opens, and starts jupyterlab-deck on it.
async function until(find) {
  while (!find()) await new Promise((resume) => setTimeout(resume, 50));
  return find();
}

const app = await until(() => window.jupyterapp);
await app.restored;
const panel = await until(() => app.shell.currentWidget?.content?.model?.cells && app.shell.currentWidget);
await panel.context.ready;
await panel.revealed;
const notebook = panel.content;
const memory = `finnet-slide:${panel.context.path}`;
const opening = Number(sessionStorage.getItem(memory));
const presenting = () => "jpDeckMode" in document.body.dataset && panel.hasClass("jp-Deck");
let remark = "Starting the live slides…";

function slides() {
  const found = [];
  notebook.widgets.forEach((cell, index) => {
    const type = cell.model.getMetadata("slideshow")?.slide_type;
    if (type === "slide" || type === "subslide") found.push({ index, title: titleIn(cell.node), notes: "" });
    if (type === "notes" && found.length)
      found.at(-1).notes += cell.node.querySelector(".jp-RenderedMarkdown")?.innerHTML ?? "";
  });
  return found;
}

const position = () => slides().findLastIndex(({ index }) => index <= notebook.activeCellIndex);

function jump(place) {
  notebook.activeCellIndex = (slides()[place] ?? slides()[0])?.index ?? 0;
}

const refresh = assist({
  active: presenting,
  slides,
  position,
  jump,
  remark: () => remark,
  edit: () => app.commands.execute("deck:stop"),
  turn(step) {
    document.activeElement?.blur();
    const [direction, alternate] = step > 0 ? ["down", "forward"] : ["up", "back"];
    app.commands.execute("deck:go", { direction, alternate });
  },
});

// A double click on a slide of text would show its source.
window.addEventListener("dblclick", (event) => {
  if (presenting() && event.target.closest(".jp-MarkdownCell")) event.stopPropagation();
}, true);

jump(opening);
await app.commands.execute("deck:start");
notebook.activeCellChanged.connect(() => {
  // The deck would show the notes' empty place, if they were selected when it started.
  if (presenting() && notebook.activeCell?.model.getMetadata("slideshow")?.slide_type === "notes")
    return jump(position());
  sessionStorage.setItem(memory, position());
  refresh();
});

await panel.sessionContext.ready;
await panel.sessionContext.session?.kernel?.info;
const before = position();
const running = app.commands.execute("notebook:run-all-cells");
jump(before); // running them all selects the last
const failed = !(await running.catch(() => false));
remark = failed ? "A cell failed. Press E to see it." : "";
document.body.dataset.finnetTalk = failed ? "failed" : "ready";
refresh();
