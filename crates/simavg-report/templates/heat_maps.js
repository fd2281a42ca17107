// Heat maps

function paint(canvas, { size, shades, bands = [] }) {
  const cell = Math.ceil(420 / size);
  const margin = bands.length ? Math.round(size * cell / 50) : 0;
  canvas.width = canvas.height = size * cell + margin;
  const context = canvas.getContext("2d");
  shades.forEach((shade, at) => {
    context.fillStyle = `rgba(${shade < 0 ? "200, 40, 40" : "16, 62, 130"}, ${Math.abs(shade) / 99})`;
    if (shade) context.fillRect(margin + (at % size) * cell, margin + Math.floor(at / size) * cell, cell, cell);
  });
  bands.forEach((colour, at) => {
    context.fillStyle = colour;
    context.fillRect(margin + at * cell, 0, cell, margin - 1);
    context.fillRect(0, margin + at * cell, margin - 1, cell);
  });
}

paint(byId("mean"), data.mean);
byId("mean-top").textContent = data.mean.top;
for (const name of ["dcor", "rv"]) if (byId(name)) paint(byId(name), data[name]);
