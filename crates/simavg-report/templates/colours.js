// Colouring by an attribute

const CLASS_COLOURS = ["#0072b2", "#e69f00", "#009e73", "#d55e00", "#56b4e9", "#cc79a7", "#f0e442", "#662200", "#553355", "#332288"];
const RAMP = [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [240, 220, 30]];
const NO_VALUE = "#d0d4d9";
const communityColours = circles.map((circle) => circle.getAttribute("fill"));

function ramp(share) {
  const at = Math.min(Math.max(share, 0), 1) * (RAMP.length - 1);
  const below = Math.min(Math.floor(at), RAMP.length - 2);
  return `rgb(${RAMP[below].map((channel, k) => Math.round(channel + (at - below) * (RAMP[below + 1][k] - channel)))})`;
}

// By rank, so that one very large value does not leave all others in one colour.
function byNumber({ name, values }) {
  const sorted = values.filter(Boolean).map(Number).sort((a, b) => a - b);
  const distinct = [...new Set(sorted)];
  const shares = new Map(distinct.map((value, rank) => [value, rank / Math.max(distinct.length - 1, 1)]));
  const marks = new Set([0, 0.25, 0.5, 0.75, 1].map((share) => distinct[Math.round(share * (distinct.length - 1))]));
  const colourOf = (value) => ramp(shares.get(value));
  return [values.map((value) => value ? colourOf(Number(value)) : NO_VALUE), [...marks].map((value) => [colourOf(value), `${name} ${value}`])];
}

function byClass({ values }) {
  const counts = new Map();
  values.filter(Boolean).forEach((value) => counts.set(value, (counts.get(value) ?? 0) + 1));
  const commonest = [...counts.keys()].sort((a, b) => counts.get(b) - counts.get(a)).slice(0, CLASS_COLOURS.length);
  return [values.map((value) => CLASS_COLOURS[commonest.indexOf(value)] ?? NO_VALUE), commonest.map((value, k) => [CLASS_COLOURS[k], value])];
}

// A few small whole numbers are likelier the codes of classes.
function isQuantity({ numeric, values }) {
  return numeric && (new Set(values).size > CLASS_COLOURS.length || values.some((value) => !/^\d?$/.test(value)));
}

function applyColours() {
  const attribute = data.attributes[byId("colour").value];
  const [colours, legend] = attribute ? (isQuantity(attribute) ? byNumber : byClass)(attribute) : [communityColours, []];
  circles.forEach((circle, place) => circle.setAttribute("fill", colours[place]));
  svg.classList.toggle("recoloured", Boolean(attribute));
  if (colours.includes(NO_VALUE)) legend.push([NO_VALUE, attribute.numeric ? "none" : "other or none"]);
  legendEntries = attribute ? () => legend : communityEntries;
  showLegend();
}

// Titles and ids differ for nearly every node, so colours would show nothing.
data.attributes.forEach(({ name, numeric, values }, place) => {
  const given = values.filter(Boolean);
  if (!given.length || !(numeric || new Set(given).size <= Math.max(CLASS_COLOURS.length, 0.8 * given.length))) return;
  byId("colour").append(Object.assign(element("option", name), { value: place }));
  byId("colouring").hidden = false;
});
byId("colour").onchange = applyColours;
