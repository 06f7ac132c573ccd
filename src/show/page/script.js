"use strict";

/** The source, the IR and the machine code, each with its rows by line of source. */
const panes = Array.from(document.querySelectorAll(".pane"), (element) => ({
  element,
  rows: Map.groupBy(element.querySelectorAll("[data-line]"), (row) => Number(row.dataset.line)),
}));
let current = 0;

/**
 * Lights up the rows of a line, and brings the first into view in each pane but the one pointed at.
 * @param {number} line
 * @param {Element} [pointed]
 */
function light(line, pointed) {
  const counts = panes.map(({ element, rows }) => {
    rows.get(current)?.forEach((row) => row.classList.remove("lit"));
    const lit = rows.get(line) ?? [];
    lit.forEach((row) => row.classList.add("lit"));
    /** @param {HTMLElement} row */
    const isInView = (row) =>
      row.offsetTop >= element.scrollTop && row.offsetTop + row.offsetHeight <= element.scrollTop + element.clientHeight;
    if (element !== pointed && lit.length > 0 && !isInView(lit[0])) {
      element.scrollTop = lit[0].offsetTop - element.clientHeight / 4;
    }
    return lit.length;
  });
  current = line;
  document.getElementById("status").textContent = `Line ${line}: ${counts[1]} in the IR, ${counts[2]} in the machine code`;
}

for (const { element } of panes) {
  element.addEventListener("mouseover", ({ target }) => {
    if (target.dataset.line && !document.body.classList.contains("held")) {
      light(Number(target.dataset.line), element);
    }
  });
  element.addEventListener("click", ({ target }) => {
    if (target.dataset.line) {
      const line = Number(target.dataset.line);
      document.body.classList.toggle("held", line !== current || !document.body.classList.contains("held"));
      light(line, element);
    }
  });
}

document.addEventListener("keydown", (event) => {
  const line = current + { ArrowUp: -1, ArrowDown: 1 }[event.key];
  if (event.key === "Escape") {
    document.body.classList.remove("held");
  } else if (panes[0].rows.has(line)) {
    event.preventDefault();
    document.body.classList.add("held");
    light(line);
  }
});
