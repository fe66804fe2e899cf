// Say where a table, an equation or code goes on past the edge, since a phone shows no scroll bar.
(() => {
  const BOXES = "article :is(.fuzzyinv .scroll, .pst-scrollable-table-container, .math, pre)";
  const PAGE_HEADER = 48; // pixels
  const isTooWide = (box) => box.scrollWidth > box.clientWidth + 2;

  function shade(box) {
    const rest = box.scrollWidth - box.clientWidth - box.scrollLeft;
    box.classList.toggle("more-left", box.scrollLeft > 2);
    box.classList.toggle("more-right", rest > 2);
  }

  function hint(box) {
    if (box.previousElementSibling?.matches(".scroll-hint")) box.previousElementSibling.remove();
    // Code and inline maths have the shadow alone.
    if (!isTooWide(box) || !box.matches("div")) return;
    box.insertAdjacentHTML("beforebegin", '<p class="scroll-hint">Scroll sideways for more →</p>');
    box.tabIndex = 0;
  }

  // A phone shows such a table as cards, in which each cell repeats its column's heading.
  function offerCards(table) {
    const headings = [...table.querySelectorAll("thead th")].map((heading) => heading.textContent);
    for (const cell of table.querySelectorAll("tbody td")) {
      const heading = headings[cell.cellIndex]?.trim();
      if (heading && cell.textContent.trim()) cell.dataset.heading = heading;
    }
    table.classList.add("as-cards");
  }

  const isCramped = (table) =>
    isTooWide(table.parentElement) ||
    (table.rows[0].cells.length > 2 && [...table.rows].some((row) => row.offsetHeight > 130));

  // Headings stick to the box that scrolls sideways, not to the page, so they are moved down by hand.
  function keepHeadings() {
    for (const head of document.querySelectorAll(".fuzzyinv .scroll thead")) {
      const box = head.closest(".scroll");
      const passed = PAGE_HEADER - box.getBoundingClientRect().top;
      head.style.top = box.matches(".fits") ? "" : `${Math.max(passed, 0)}px`;
    }
  }

  function measure() {
    const tables = document.querySelectorAll("article table.table:not(.as-cards)");
    if (window.matchMedia("screen and (max-width: 600px)").matches) {
      [...tables].filter(isCramped).forEach(offerCards);
    }
    // All are read before any is changed, or the page would be laid out again for each.
    const boxes = [...document.querySelectorAll(BOXES)];
    const wide = new Set(boxes.filter(isTooWide));
    for (const box of boxes) {
      if (box.matches(".scroll")) box.classList.toggle("fits", !wide.has(box));
    }
    for (const box of boxes.filter((box) => wide.has(box) || box.matches(".more-left, .more-right"))) {
      hint(box);
      shade(box);
    }
  }

  window.addEventListener("load", async () => {
    await window.MathJax?.startup?.promise;
    await document.fonts.ready;
    const article = document.querySelector("article");
    if (!article) return;
    let width = article.clientWidth;
    measure();
    new ResizeObserver(() => {
      if (width !== article.clientWidth) requestAnimationFrame(measure);
      width = article.clientWidth;
    }).observe(article);
    window.addEventListener("scroll", keepHeadings);
    article.addEventListener("change", measure);
    article.addEventListener("toggle", ({ target }) => target.closest("td") || measure(), true);
    article.addEventListener("scroll", ({ target }) => target.matches(BOXES) && shade(target), true);
  });
})();
