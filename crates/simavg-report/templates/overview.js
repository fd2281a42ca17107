// The overview of a corpus: the years and the leading things, of all papers or of one community's.

const ALL_PAPERS_COLOUR = "#5b7fa6";
const OTHER_PAPERS_COLOUR = "#c8c8c8";

/** @typedef { {field: string, heading: string, papers: number, rows: [string, number, number | null][]} } Ranking */
/** @typedef { {community: number | null, colour: string | null, papers: number, years: [number, number][], rankings: Ranking[]} } Scope */
/** @type {Scope[]} All papers come first. */
const scopes = data.overview?.scopes ?? [];

/** @type {(count: number | null) => string} */
const grouped = (count) => count?.toLocaleString("en-US") ?? "";
/** @type {(scope: Scope) => string} */
const scopeName = ({ community }) => community ? `${community}. ${nameOf(community)}`.trim() : "all papers";
/** @type {(scope: Scope) => string} */
const scopeColour = ({ community, colour }) => community ? colour ?? OTHER_PAPERS_COLOUR : ALL_PAPERS_COLOUR;

/**
 * All papers are divided by community if each belongs to one.
 * @param {Scope} scope
 */
function yearSeries(scope) {
  const seriesOf = (own) => ({ colour: scopeColour(own), name: scopeName(own), counts: new Map(own.years) });
  const parts = scopes.filter(({ colour }) => colour).map(seriesOf);
  if (scope.community || !data.overview.isPartition || !parts.length) return [seriesOf(scope)];
  const rest = scope.years.map(([year, papers]) => [year, parts.reduce((left, { counts }) => left - (counts.get(year) ?? 0), papers)]);
  const others = { colour: OTHER_PAPERS_COLOUR, name: "other papers", counts: new Map(/** @type {[number, number][]} */ (rest)) };
  return rest.some(([, papers]) => papers > 0) ? [...parts, others] : parts;
}

/**
 * A heading with the buttons that save its chart.
 * @param {string} title
 * @param {string} file
 * @param {Scope} scope
 * @param {(width: number, font: number) => [SVGElement, number]} draw
 * @returns {HTMLElement}
 */
function savingHeading(title, file, scope, draw) {
  const name = scope.community ? `${file}-community-${scope.community}` : file;
  const drawing = () => chartToSave(scope.community ? `${title} in community ${scopeName(scope)}` : title, draw);
  const button = (kind, save) => {
    const made = Object.assign(element("button", kind), { onclick: () => save(name, drawing()) });
    made.setAttribute("aria-label", `Save “${title}” as ${kind}`);
    return made;
  };
  return element("div.saving", element("h3", title), element("span", button("SVG", saveSvg), " ", button("PNG", savePng)));
}

/**
 * @param {Scope} scope
 * @returns {HTMLElement[]}
 */
function yearsOf(scope) {
  if (!scope.years.length) return [];
  const draw = (width, font) => yearChart(yearSeries(scope), width, font);
  const width = Math.min(byId("years").clientWidth, FIGURE.width);
  const [chart, height] = draw(width, 13);
  const undated = scope.years.reduce((left, [, papers]) => left - papers, scope.papers);
  return [
    savingHeading("Papers by year", "years", scope, draw),
    shape("svg", { width, height, "font-family": FONT_FAMILY, role: "img", "aria-label": "Papers by year" }, chart),
    undated ? element("p.hint", `Without a year: ${grouped(undated)}.`) : "",
  ];
}

/**
 * @param {Ranking} ranking
 * @param {Scope} scope
 * @returns {HTMLElement}
 */
function rankingOf({ field, heading, papers, rows }, scope) {
  const isOfPapers = field === "papers";
  const hasCitations = rows.some(([, , citations]) => citations !== null);
  const countName = field === "references" ? "Citing papers" : "Papers";
  const bars = rows.map(([label, count, citations]) => {
    const cited = citations === null ? "" : `${grouped(citations)} citation${citations === 1 ? "" : "s"}`;
    const counted = `${grouped(count)} ${countName.toLowerCase().slice(0, count === 1 ? -1 : undefined)}`;
    return { label, value: isOfPapers ? citations ?? 0 : count, figures: isOfPapers ? cited : [counted, cited].filter(Boolean).join(", ") };
  });
  const highest = Math.max(...bars.map(({ value }) => value), 1);
  const columns = (name, count, citations) => [name, ...isOfPapers ? [] : [count], ...hasCitations ? [citations] : []];
  const row = ([label, count, citations], place) => {
    const made = element("tr", ...columns(label, grouped(count), grouped(citations)).map((text) => element("td", text)));
    made.style.background = `linear-gradient(${scopeColour(scope)}, ${scopeColour(scope)}) left bottom / ${100 * bars[place].value / highest}% 3px no-repeat`;
    return made;
  };
  const header = element("tr", ...columns("", countName, "Citations").map((text) => element("th", text)));
  const part = element("div.ranking",
    savingHeading(heading, field, scope, (width, font) => barChart(bars, scopeColour(scope), width, font)),
    element("table", element("thead", header), element("tbody", ...rows.map(row))),
    papers < scope.papers ? element("p.hint", `Known for ${grouped(papers)} of the ${grouped(scope.papers)} papers.`) : "");
  part.dataset.field = field;
  return part;
}

function showOverview() {
  if (!scopes.length) return;
  const chosen = Math.max(byId("scope").selectedIndex, 0);
  byId("scope").replaceChildren(...scopes.map((scope) => element("option", `${scopeName(scope)} (${grouped(scope.papers)})`)));
  byId("scope").selectedIndex = chosen;
  const scope = scopes[chosen];
  byId("years").replaceChildren(...yearsOf(scope));
  byId("rankings").replaceChildren(...scope.rankings.filter(({ rows }) => rows.length).map((ranking) => rankingOf(ranking, scope)));
}

/** @param {number | null} number The community from 1. Without an overview of its own, it gets that of all papers. */
function chooseScope(number) {
  if (!scopes.length) return;
  byId("scope").selectedIndex = scopes.findIndex(({ community }) => community === number);
  showOverview();
}

if (scopes.length) {
  byId("scope").onchange = showOverview;
  addEventListener("resize", showOverview);
}
