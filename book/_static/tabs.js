// Neighbouring cells tagged "tab" hold figures that are much alike, so they share one place.
document.addEventListener("DOMContentLoaded", () => {
  for (const first of document.querySelectorAll(".cell.tag_tab:not(.tag_tab + *)")) {
    const cells = [];
    for (let cell = first; cell?.matches(".tag_tab"); cell = cell.nextElementSibling) cells.push(cell);

    const buttons = cells.map((cell) => {
      const button = document.createElement("button");
      button.textContent = cell.querySelector(".cell_output strong").textContent.replace(".", "");
      button.addEventListener("click", () => show(cell));
      return button;
    });
    function show(chosen) {
      cells.forEach((cell, place) => {
        cell.classList.toggle("behind", cell !== chosen);
        buttons[place].setAttribute("aria-pressed", cell === chosen);
      });
    }

    const bar = document.createElement("p");
    bar.className = "figure-tabs";
    bar.append(...buttons);
    first.before(bar);
    show(first);
  }
});
