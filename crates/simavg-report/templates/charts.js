// The charts of the overview. On the page they have its width, and in a file that of the map.

const INK = "#1c2127";
const PALE_INK = "#555e6b";

/**
 * The step between round numbers, of which there are about five up to the highest.
 * @param {number} highest
 * @returns {number}
 */
function roundStep(highest) {
  const power = 10 ** Math.floor(Math.log10(Math.max(highest / 5, 1)));
  return [1, 2, 5, 10].map((digit) => digit * power).find((step) => 5 * step >= highest);
}

/**
 * A bar for each year, with the series stacked in it, and a legend if there are several.
 * @param { {colour: string, name: string, counts: Map<number, number>}[] } series
 * @param {number} width
 * @param {number} font
 * @returns {[SVGElement, number]} The group and its height.
 */
function yearChart(series, width, font) {
  const years = series.flatMap(({ counts }) => [...counts.keys()]);
  const [first, last] = [Math.min(...years), Math.max(...years)];
  const total = (year) => series.reduce((sum, { counts }) => sum + (counts.get(year) ?? 0), 0);
  const highest = Math.max(...years.map(total));
  const step = roundStep(highest);
  const ceiling = Math.ceil(highest / step) * step;
  const [left, top] = [(emsOf(String(ceiling)) + 0.8) * font, font];
  const base = top + Math.max(0.26 * width, 11 * font);
  const slot = Math.min((width - left - 1.2 * font) / (last - first + 1), 6 * font);
  const heightOf = (papers) => (base - top) * papers / ceiling;
  const chart = shape("g", { "font-size": font, fill: PALE_INK });
  for (let level = 0; level <= ceiling; level += step) {
    const y = base - heightOf(level);
    chart.append(shape("path", { d: `M${left} ${y}h${slot * (last - first + 1)}`, stroke: level ? "#e1e5ea" : PALE_INK }),
      shape("text", { x: left - 0.4 * font, y: y + 0.35 * font, "text-anchor": "end" }, String(level)));
  }
  const every = [1, 2, 5, 10, 20, 50, 100, 500, 1000, 5000].find((count) => count * slot >= 3 * font);
  for (let year = first; year <= last; year++) {
    const x = left + (year - first) * slot;
    let y = base;
    for (const { colour, name, counts } of series.filter((it) => it.counts.get(year))) {
      const height = heightOf(counts.get(year));
      const box = { x: x + 0.08 * slot, y: y -= height, width: 0.84 * slot, height, fill: colour };
      chart.append(shape("rect", box, shape("title", {}, `${year}: ${counts.get(year)} of ${name}`)));
    }
    if (year % every === 0) chart.append(shape("text", { x: x + slot / 2, y: base + 1.3 * font, "text-anchor": "middle" }, String(year)));
  }
  if (series.length === 1) return [chart, base + 2 * font];
  const [legend, below] = drawLegend({ entries: series.map(({ colour, name }) => [colour, name]) }, width, font);
  legend.setAttribute("class", "series");
  legend.setAttribute("transform", `translate(0 ${base + 2 * font})`);
  chart.append(legend);
  return [chart, base + 2 * font + below];
}

/**
 * A horizontal bar for each row, after its label and before its figures.
 * @param { {label: string, value: number, figures: string}[] } rows
 * @param {string} colour
 * @param {number} width
 * @param {number} font
 * @returns {[SVGElement, number]} The group and its height.
 */
function barChart(rows, colour, width, font) {
  const labelEms = Math.min(Math.max(...rows.map(({ label }) => emsOf(label))) + 0.1, 0.5 * width / font);
  const left = (labelEms + 0.6) * font;
  const room = width - left - (Math.max(...rows.map(({ figures }) => emsOf(figures))) + 0.5) * font;
  const highest = Math.max(...rows.map(({ value }) => value), 1);
  const chart = shape("g", { "font-size": font, fill: INK });
  let y = 0;
  for (const { label, value, figures } of rows) {
    const lines = wrap(label, labelEms);
    const height = (1.2 * lines.length + 0.7) * font;
    const length = room * value / highest;
    for (const [place, line] of lines.entries()) {
      chart.append(shape("text", { x: left - 0.6 * font, y: y + (1.3 + 1.2 * place) * font, "text-anchor": "end" }, line));
    }
    chart.append(shape("rect", { x: left, y: y + height / 2 - 0.6 * font, width: length, height: 1.2 * font, fill: colour }),
      shape("text", { x: left + length + 0.4 * font, y: y + height / 2 + 0.35 * font, fill: PALE_INK }, figures));
    y += height;
  }
  return [chart, y];
}

/**
 * A chart under its title, as a figure that stands alone.
 * @param {string} title
 * @param {(width: number, font: number) => [SVGElement, number]} draw
 * @returns {SVGElement}
 */
function chartToSave(title, draw) {
  const { width, font, padding } = FIGURE;
  const titleFont = 1.2 * font;
  const lines = wrap(title, 0.9 * (width - 2 * padding) / titleFont);
  const heading = lines.map((line, place) =>
    shape("text", { x: padding, y: padding + (1 + 1.3 * place) * titleFont, "font-size": titleFont, "font-weight": "bold", fill: INK }, line));
  const top = padding + (0.5 + 1.3 * lines.length) * titleFont;
  const [chart, height] = draw(width - 2 * padding, font);
  chart.setAttribute("transform", `translate(${padding} ${top})`);
  return sheet(width, Math.ceil(top + height + padding), ...heading, chart);
}
