// Saves the part of a plot that is in view, as SVG, PNG or CSV.

function download(name, blob) {
  const link = element("a", { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

const pictureOf = (plot, range) =>
  new XMLSerializer().serializeToString(drawPlot(plot, range, { width: 900, height: 400, theme: FILE_THEME, title: plot.title }).svg);

async function pngOf(svg) {
  const image = element("img", { src: `data:image/svg+xml,${encodeURIComponent(svg)}` });
  await image.decode();
  const canvas = new OffscreenCanvas(2 * image.width, 2 * image.height);
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.convertToBlob();
}

// cellOf keeps a spreadsheet from taking a name for a formula.
const cellOf = (text) => `"${(/^\s*[=+\-@]/.test(text) ? `'${text}` : text).replaceAll('"', '""')}"`;

// csvOf has a row for each point of each curve, and for each single packet.
function csvOf(plot, range) {
  const lines = [["series", "kind", cellOf(plot.x.label), cellOf(plot.y.label || "Row"), "low", "high"]];
  const number = (value) => (Number.isFinite(value) ? digits(value, 13) : "");
  for (const series of plot.series) {
    for (const [kind, places] of [["curve", [series.x, series.y, ...(series.band ?? [])]], ["packet", series.packets]]) {
      if (!places) continue;
      const columns = places.map(column), [first, end] = rowsOf(columns[0], range);
      for (let row = first; row < end; row++) {
        const name = series.label || (plot.y.names?.[Math.round(columns[1][row])] ?? "");
        if (!Number.isNaN(columns[0][row])) lines.push([cellOf(name), kind, ...[0, 1, 2, 3].map((i) => number(columns[i]?.[row]))]);
      }
    }
  }
  return `${lines.join("\n")}\n`;
}

const SAVERS = {
  SVG: (plot, range) => new Blob([pictureOf(plot, range)], { type: "image/svg+xml" }),
  PNG: (plot, range) => pngOf(pictureOf(plot, range)),
  CSV: (plot, range) => new Blob([csvOf(plot, range)], { type: "text/csv" }),
};

const save = async (plot, range, format) => download(`${plot.name}.${format.toLowerCase()}`, await SAVERS[format](plot, range));

