// Sizing by an attribute

const SMALLEST_AREA = 0.012;
const COVERED_BY_DOTS = 0.07;
const LARGEST_RADIUS = 34;
const given = { radii: dots.map((dot) => dot.radius), order: bySize };
const quantities = [{ name: "strength", values: data.strengths }, ...data.attributes.filter(({ numeric, values }) => numeric && values.some((value) => value > 0) && values.every((value) => value >= 0))];

function applySizes() {
  const { name, values } = quantities[byId("size").value];
  const highest = Math.max(...values.map(Number), Number.MIN_VALUE);
  const areas = values.map((value) => Math.max(value / highest, SMALLEST_AREA));
  const largest = Math.min(Math.sqrt(COVERED_BY_DOTS * home[2] * home[3] / Math.PI / areas.reduce((a, b) => a + b)), LARGEST_RADIUS);
  const isGiven = name === (data.sizeName ?? "strength");
  dots.forEach((dot) => { dot.radius = isGiven ? given.radii[dot.place] : largest * Math.sqrt(areas[dot.place]); });
  bySize = isGiven ? given.order : [...given.order].sort((a, b) => values[b.place] - values[a.place]);
  byId("size-remark").textContent = isGiven ? data.sizeRemark : `Node size: ${name}, up to ${highest}.`;
  show();
}

quantities.forEach(({ name }, value) => byId("size").append(Object.assign(element("option", name), { value, selected: name === data.sizeName })));
byId("size").onchange = () => {
  applySizes();
  announce({ size_by: byId("size").selectedOptions[0].text });
};
applySizes();
