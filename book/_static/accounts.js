// A cell opens its account with no script. This adds ways to close it and to come back, and the arrow keys.
(() => {
  const CELL = ".fuzzyinv td summary";
  const STEPS = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0] };
  const cells = () => [...document.querySelectorAll(CELL)];
  const opened = () => document.querySelector(".fuzzyinv details[open]");

  function close() {
    const details = opened();
    if (!details) return;
    details.open = false;
    details.querySelector("summary").focus({ preventScroll: true });
  }

  function addCloseButton(account) {
    if (account.querySelector("button")) return;
    const button = document.createElement("button");
    button.textContent = "Close";
    button.addEventListener("click", close);
    account.prepend(button);
  }

  // On a phone the account lies at the foot of the screen, where it could cover its own cell.
  function keepInView(cell, account) {
    const [own, cover] = [cell, account].map((box) => box.getBoundingClientRect());
    if (own.bottom > cover.top && own.top < cover.bottom) {
      window.scrollBy({ top: own.bottom - cover.top + 16, behavior: "instant" });
    }
  }

  function neighbour(cell, [down, right]) {
    const rows = [...cell.closest("table").rows].filter((row) => row.querySelector("summary"));
    let row = rows.indexOf(cell.closest("tr"));
    let column = cell.closest("td").cellIndex;
    for (;;) {
      row += down;
      column += right;
      const next = rows[row]?.cells[column];
      if (!next || next.querySelector("summary")) return next?.querySelector("summary");
    }
  }

  // Tab stops once in a table, not at each of its hundreds of cells.
  function makeTabStop(cell) {
    for (const other of cell.closest("table").querySelectorAll("summary")) {
      other.tabIndex = other === cell ? 0 : -1;
    }
  }

  document.addEventListener("DOMContentLoaded", () => {
    for (const table of document.querySelectorAll(".fuzzyinv table:has(summary)")) {
      makeTabStop(table.querySelector("summary"));
    }
  });

  document.addEventListener("focusin", ({ target }) => {
    if (target.matches(CELL)) makeTabStop(target);
    if (opened() && !target.contains(opened()) && !opened().contains(target)) opened().open = false;
  });

  document.addEventListener("toggle", ({ target }) => {
    if (target !== opened()) return;
    const account = target.querySelector(".account");
    addCloseButton(account);
    keepInView(target.querySelector("summary"), account);
  }, { capture: true });

  document.addEventListener("click", ({ target }) => {
    const cell = target.closest(".fuzzyinv details")?.querySelector("summary");
    // Note the cell from which a link leaves, so that Back can return to it.
    if (cell && target.closest("a")) history.replaceState({ cell: cells().indexOf(cell) }, "");
    if (!cell || target.closest("a")) close();
  });

  window.addEventListener("popstate", ({ state }) => {
    const cell = cells()[state?.cell];
    if (!cell) return;
    history.replaceState(null, "");
    // The browser first scrolls to where it thinks best.
    setTimeout(() => {
      cell.scrollIntoView({ block: "center", inline: "nearest", behavior: "instant" });
      cell.focus({ preventScroll: true });
      cell.parentElement.open = true;
    });
  });

  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape") close();
    if (!(event.key in STEPS && event.target.matches(CELL)) || event.altKey || event.metaKey) return;
    // Left and right would otherwise turn the page.
    event.preventDefault();
    event.stopPropagation();
    const next = neighbour(event.target, STEPS[event.key]);
    if (!next) return;
    const wasOpen = Boolean(opened());
    next.focus();
    next.parentElement.open = wasOpen;
  }, { capture: true });
})();
