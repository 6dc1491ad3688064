// Keeps a table's first columns in view as it scrolls sideways, as many of them as leave room for the figures.

for (const box of document.querySelectorAll("[data-labels]")) {
  whenResized(box, () => {
    const { rows } = box.firstElementChild, widths = [...rows[0].cells].map((cell) => cell.getBoundingClientRect().width);
    const scrolls = box.scrollWidth > box.clientWidth;
    let left = 0;
    for (const [i, width] of widths.slice(0, box.dataset.labels).entries()) {
      const stays = scrolls && left + width < 0.6 * box.clientWidth;
      for (const cell of [...rows].map((row) => row.cells[i])) {
        if (cell.classList.toggle("stays", stays)) cell.style.left = `${left}px`;
        else cell.style.removeProperty("left");
      }
      left += width;
    }
  });
}

