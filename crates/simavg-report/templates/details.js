// The panel beside the picture: a node, a community, or what a search found

const MOST_MATCHES = 25;
const MEMBERS_AT_ONCE = 200;

const hint = (...text) => element("p.hint", ...text);
const link = (text, onclick) => Object.assign(element("button.link", text), { onclick });
const nodeLink = (place) => link(data.labels[place], () => showNode(place));
const doiLink = (doi) => Object.assign(element("a", doi), { href: `https://doi.org/${doi.replace(/^.*doi\.org\//, "").split("/").map(encodeURIComponent).join("/")}`, target: "_blank", rel: "noopener noreferrer" });
const nodeEntry = (place) => element("li", nodeLink(place), isDrawn(place) ? "" : " (not drawn)");
const withItsArrow = (item) => item.replace(/ ([↑↓])$/, "\u00a0$1");
const scrolling = (rows) => element("div.scroll", element("table", ...rows));

function fill(...children) {
  byId("details").replaceChildren(...children);
  byId("details").scrollTop = 0;
}

function clear() {
  highlight([]);
  chooseScope(null);
  fill(element("h2", "Why are two nodes together?"),
    hint("Click a node, or search for one, to see its nearest neighbours and what it shares with each in every layer. Click a community in the legend to see its members, or to rename it."));
}

function valueCell(value) {
  const size = Math.abs(value);
  const cell = element("td", size === 0 ? "·" : size < 0.005 ? value.toExponential(0) : size < 10 ? value.toFixed(2) : value.toFixed(0));
  cell.style.background = `rgba(47, 127, 209, ${0.6 * Math.min(Math.max(value, 0), 1)})`;
  return cell;
}

function sharedRow(shared) {
  const lines = shared.flatMap(([count, ...examples], layer) => count === 0 ? [] : element("div",
    element("span.layer", data.layers[layer]), " ", examples.map((item) => withItsArrow(data.items[item])).join(" · "),
    count > examples.length ? ` and ${count - examples.length} more` : ""));
  return element("tr.shared", Object.assign(element("td", ...lines), { colSpan: data.layers.length + 2 }));
}

function showNode(place) {
  const number = data.membership[place];
  const heading = [element("h2", data.labels[place]), hint(link(`Community ${number}`, () => showCommunity(number)), " ", data.communities[number - 1]?.name ?? "")];
  if (!isDrawn(place)) {
    highlight([]);
    return fill(...heading, hint("This node is not drawn: it has no edge, or the picture has room only for larger ones. edges.csv has any neighbours."));
  }
  const neighbours = data.neighbours[place];
  highlight([place, ...neighbours.map(([other]) => other).filter(isDrawn)], place);
  const known = data.attributes.filter(({ values }) => values[place] && !(values[place].length > 20 && data.labels[place].endsWith(values[place])));
  const header = element("tr.turned", ...["Neighbour", "mean", ...data.layers].map((name) => element("th", name)));
  const rows = neighbours.flatMap(([other, values, shared]) => [element("tr.neighbour", element("td", nodeLink(other)), ...values.map(valueCell)), sharedRow(shared)]);
  fill(...heading, ...known.map(({ name, values }) => element("div", element("span.layer", name), " ", name === "doi" ? doiLink(values[place]) : values[place])),
    ...rows.length ? [hint("Its nearest neighbours: how similar each is, and what they share."), scrolling([header, ...rows])] : [hint("It has no edge.")]);
}

function memberList(members) {
  const list = element("ul.members");
  const more = link("Show more", () => {
    list.append(...members.slice(list.children.length, list.children.length + MEMBERS_AT_ONCE).map(nodeEntry));
    more.hidden = list.children.length === members.length;
  });
  more.onclick();
  return [list, more];
}

function typicalTable(typical) {
  const row = (kind, cells) => element("tr", ...cells.map((text) => element(kind, text)));
  const rows = typical.flatMap((group) => [row("th", group.header), ...group.rows.map((cells) => row("td", cells))]);
  return rows.length ? element("details", element("summary", "Typical items"), scrolling(rows)) : "";
}

function showCommunity(number) {
  const radius = (place) => isDrawn(place) ? Number(circles[place].getAttribute("r")) : 0;
  const members = [...data.labels.keys()].filter((place) => data.membership[place] === number).sort((a, b) => radius(b) - radius(a));
  const { name = "", size = members.length, stability, typical = [] } = data.communities[number - 1] ?? {};
  highlight(members.filter(isDrawn));
  chooseScope(number);
  const heading = element("h2", `Community ${number}` + (name && `: ${name}`));
  const field = Object.assign(element("input"), { id: "rename", value: name });
  field.oninput = () => {
    rename(number, field.value);
    heading.textContent = `Community ${number}: ${nameOf(number)}`;
  };
  fill(heading, data.communities[number - 1] ? element("label.rename", "Name ", field) : "",
    hint(`${size} nodes` + (stability ? `, stability ${stability}.` : ".") + (members.length < size ? ` The largest ${members.length} are listed; nodes.csv has all.` : "")),
    typicalTable(typical), ...memberList(members));
}

for (const row of byId("communities").tBodies[0].rows) {
  row.onclick = () => {
    showCommunity(Number(row.dataset.community));
    byId("details").scrollIntoView({ block: "nearest" });
  };
}

const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const searchable = data.labels.map(folded);
const dois = data.attributes.find(({ name }) => name === "doi")?.values.map(folded) ?? [];

function search(chooseFirst) {
  const query = folded(byId("search").value.trim());
  if (!query) return clear();
  const matches = (label) => label.includes(query) || (label.endsWith("…") && query.startsWith(label.slice(0, -1)));
  const found = [...searchable.keys()].filter((place) => matches(searchable[place]) || dois[place] === query)
    .sort((a, b) => data.labels[a].length - data.labels[b].length);
  if (found.length === 1 || (chooseFirst && found.length)) return showNode(found[0]);
  highlight(found.filter(isDrawn));
  fill(element("h2", found.length ? `${found.length} nodes match` : data.unlisted ? "No match on this page" : "No node matches"),
    data.unlisted ? hint(`${data.unlisted} smaller nodes are not drawn and not listed here; look for them in nodes.csv.`) : "",
    element("ul", ...found.slice(0, MOST_MATCHES).map(nodeEntry)));
}
byId("search").oninput = () => search(false);
byId("search").onkeydown = (event) => { if (event.key === "Enter") search(true); };
clear();
