// Colouring by an attribute. Each comes with its scale, which has `ticks` or `classes`.

const MOST_CLASSES = 10;
const communityColours = circles.map((circle) => circle.getAttribute("fill"));

/**
 * @param {number} share
 * @returns {string}
 */
function ramp(share) {
  const at = Math.min(Math.max(share, 0), 1) * (data.ramp.length - 1);
  const below = Math.min(Math.floor(at), data.ramp.length - 2);
  const channels = data.ramp[below].map((channel, k) => Math.round(channel + (at - below) * (data.ramp[below + 1][k] - channel)));
  return `#${channels.map((channel) => channel.toString(16).padStart(2, "0")).join("")}`;
}

/**
 * @param { {ticks?: {value: number}[], classes?: string[][]} } scale
 * @param {string} value
 * @returns {string}
 */
function colourOf({ ticks, classes }, value) {
  if (ticks && value) return ramp((Number(value) - ticks[0].value) / (ticks.at(-1).value - ticks[0].value));
  return classes?.find(([, own]) => own === value)?.[0] ?? data.noValue;
}

function applyColours() {
  const attribute = data.attributes[byId("colour").value];
  const colours = attribute ? attribute.values.map((value) => colourOf(attribute.scale, value)) : communityColours;
  circles.forEach((circle, place) => circle.setAttribute("fill", colours[place]));
  svg.classList.toggle("recoloured", Boolean(attribute));
  svg.setAttribute("aria-label", `The network, coloured by ${attribute?.name ?? "community"}`);
  if (attribute) {
    const { ticks, classes = [] } = attribute.scale;
    const rest = colours.includes(data.noValue) ? [[data.noValue, ticks ? "none" : "other or none"]] : [];
    mapKey = () => ({ title: `Colour: ${attribute.name}`, ticks, entries: [...classes, ...rest] });
  } else {
    mapKey = () => ({ entries: communityEntries() });
  }
  showLegend();
}

// Titles and ids differ for nearly every node, so colours would show nothing.
data.attributes.forEach(({ name, numeric, values }, place) => {
  const given = values.filter(Boolean);
  const isTelling = given.length && (numeric || new Set(given).size <= Math.max(MOST_CLASSES, 0.8 * given.length));
  const selected = name === data.colourName;
  if (!isTelling && !selected) return;
  byId("colour").append(Object.assign(element("option", name), { value: place, selected }));
  byId("colouring").hidden = false;
});
byId("colour").onchange = () => {
  applyColours();
  announce({ color_by: byId("colour").selectedOptions[0].text });
};
applyColours();
