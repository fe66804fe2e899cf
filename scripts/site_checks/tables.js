// Return the faults of a page's tables: their labels, and the way from a cell to its reason.
() => {
  const VERDICTS = ["match", "explained", "near", "unexplained", "blank"];
  const KEY = /[a-z]{2}_\w|[^\s\d][+:=]\S/;
  const faults = [];
  const all = (root, selector) => [...root.querySelectorAll(selector)];

  function cellFault(cell) {
    const summary = cell.querySelector("details > summary");
    const values = all(cell, ".account dt + dd").map((value) => value.textContent);
    if (!summary || values.length < 3) return "a cell has no account of its three values";
    if (summary.textContent.match(/\d[\d.]*(e\S?\d+)?/g)?.length > 1) return "a cell shows several numbers";
    if (cell.matches(".explained") && !cell.querySelector("a[href^='#slip-']")) {
      return "an explained cell has no link to its slip";
    }
    if (summary.dataset.published && summary.dataset.published !== values[1]) {
      return "a value is styled as published, and is not";
    }
  }

  for (const table of all(document, "article table:has(td)")) {
    const box = table.closest(".fuzzyinv");
    const name = (box?.querySelector("b") ?? table).textContent.trim().replace(/\s+/g, " ");
    const fault = (text) => text && faults.push(`${text}: ${name.slice(0, 40)}`);

    const headings = [...(table.tHead?.lastElementChild.cells ?? [])];
    // A list that Sphinx lays out as a table has no head at all.
    if ((box && !headings.length) || headings.some((heading) => !heading.textContent.trim())) {
      fault("a column has no heading");
    }
    // A guide's frame shows the columns that its reader's own code will get.
    if (!box || box.matches(".frame")) continue;
    for (const label of all(table, "th")) {
      if (KEY.test(label.textContent)) fault(`the label "${label.textContent}" is a key`);
    }
    const present = VERDICTS.filter((verdict) => table.querySelector(`td.${verdict}`));
    if (present.length && !/\w+ \w+/.test(box.querySelector(".trust")?.textContent ?? "")) {
      fault("no sentence says how far the table can be trusted");
    }
    for (const verdict of present) {
      const meaning = box.querySelector(`.legend .${verdict}`)?.nextSibling?.textContent ?? "";
      if (!meaning.trim()) fault(`the table does not say what "${verdict}" means`);
      for (const cell of all(table, `td.${verdict}`)) fault(cellFault(cell));
    }
  }
  return faults;
}
