// Keep tables readable where the page is too narrow for them.
(function () {
  // Let a long call wrap after a bracket or before a dot, so that no name has to be split.
  function allowBreaks(word) {
    if (word.textContent.length < 22) return;
    const parts = word.textContent.split(/(?<=\()(?!\))|(?<=[\w)\]])(?=\.[a-z_])/);
    word.replaceChildren(...parts.flatMap((part, i) => (i ? [document.createElement("wbr"), part] : part)));
  }

  // A table of sentences that does not fit shows each row as a list, under its columns' headings.
  function stackWhenNarrow(table) {
    if (table.tHead?.rows.length !== 1) return;
    const headings = [...table.tHead.rows[0].cells].map((cell) => cell.textContent.trim());
    const cells = [...table.querySelectorAll("tbody :is(th, td)")];
    const hasSentences = cells.some((cell) => cell.cellIndex && cell.textContent.length > 40);
    if (headings.length > 4 && !hasSentences) return;
    for (const cell of cells) cell.dataset.heading = headings[cell.cellIndex] ?? "";
    const box = table.closest(".tsb-scroll") ?? table.parentElement;
    const update = () => {
      table.classList.remove("tsb-stacked");
      table.classList.toggle("tsb-stacked", box.scrollWidth > box.clientWidth + 2);
    };
    update();
    addEventListener("resize", update);
    document.addEventListener("toggle", update, true);
  }

  // Fade a table's right edge while it hides more, so that a cut number does not pass for a whole one.
  function fadeEdge(box) {
    const update = () => box.classList.toggle("tsb-more", box.scrollWidth - box.scrollLeft > box.clientWidth + 2);
    box.addEventListener("scroll", update);
    const observer = new ResizeObserver(update);
    for (const part of [box, ...box.children]) observer.observe(part);
  }

  addEventListener("load", () => {
    document.querySelectorAll("td code span.pre").forEach(allowBreaks);
    document.querySelectorAll(".pst-scrollable-table-container > table, .tsb-sentences table").forEach(stackWhenNarrow);
    document.querySelectorAll(".tsb-scroll, .tsb-result, .pst-scrollable-table-container").forEach(fadeEdge);
  });
})();
