// Label each cell of a wide table of words, so that a narrow screen can show its rows as cards.
for (const table of document.querySelectorAll("article table:not(.dataframe)")) {
  const [head, ...rows] = table.rows;
  if (!head || head.cells.length < 3) continue;
  if (!rows.some((row) => row.textContent.length > 80)) continue;
  table.classList.add("finnet-stackable");
  head.classList.add("finnet-labels");
  for (const row of rows)
    for (const cell of row.cells) cell.dataset.label = head.cells[cell.cellIndex]?.textContent ?? "";
}
