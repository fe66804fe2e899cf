// Return what is cut off, or hard to scroll, on a "phone", on a "desk" or on "paper".
(medium) => {
  const SLACK = 2; // pixels, for rounding and for the slant of an italic letter
  const place = { phone: "on a phone", desk: "on a wide screen", paper: "on paper" }[medium];
  const faults = [];
  const all = (selector) => [...document.querySelectorAll(selector)];
  const excess = (box) => box.scrollWidth - box.clientWidth;
  const edges = (part) => part.getBoundingClientRect();

  function fault(box, text) {
    const name = box.textContent.trim().replace(/\s+/g, " ").slice(0, 40);
    faults.push(`${text} ${place}: ${name}`);
  }

  function checkLabelsStay(box, table) {
    if (box.scrollHeight > box.clientHeight + SLACK) fault(box, "rows are hidden in a box");
    const label = table.rows[table.rows.length - 1].cells[0];
    label.scrollIntoView({ block: "end", behavior: "instant" });
    box.scrollTo({ left: box.scrollWidth, behavior: "instant" });
    window.dispatchEvent(new Event("scroll")); // the browser's own would come a frame later
    if (edges(label).left < edges(box).left - SLACK) fault(box, "row labels scroll out of view");
    if (table.tHead && edges(table.tHead).top < -SLACK) fault(box, "headings scroll out of view");
    box.scrollTo({ left: 0, behavior: "instant" });
  }

  // The theme's own boxes can scroll too, and would take the prose along.
  const frames = all("html, body, .bd-content, .bd-article-container");
  const sideways = Math.max(...frames.map(excess));
  if (sideways > 1) faults.push(`the page is ${sideways} pixels too wide ${place}`);

  // A formula's own parts are clipped on purpose.
  for (const box of all("article, article :not(mjx-container *, td *:not(.math))")) {
    const style = getComputedStyle(box);
    if (style.overflowX === "visible" || excess(box) <= SLACK || box.clientWidth <= 1) continue;
    const table = box.querySelector("table");
    if (medium === "paper" || !["auto", "scroll"].includes(style.overflowX)) {
      fault(box, "cut off");
    } else if (table && medium === "desk") {
      fault(box, "a table must be scrolled");
    } else {
      if (style.backgroundImage === "none") fault(box, "no sign that there is more");
      if (table) checkLabelsStay(box, table);
    }
  }
  if (medium === "paper") {
    for (const part of all("article :is(table, img, mjx-math)")) {
      if (edges(part).right > window.innerWidth + SLACK) fault(part, "cut off");
    }
  }
  return faults;
}
