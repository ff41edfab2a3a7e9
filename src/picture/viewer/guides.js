// Says where the map is and how large: a graticule or axes, a scale bar, and the legend.

// About so many lines cross the map each way, each in so many pieces.
const LINES = 5;
const PIECES = 180;
const BAR_SHARE = 0.2;
const DEGREE = Math.PI / 180;

const { frame } = mesh;
const rounded = (value, digits = 9) => Number(value.toPrecision(digits));

// The greatest of 1, 2 or 5 times a power of ten that is no more than a value.
function roundStep(most) {
  const power = 10 ** Math.floor(Math.log10(most));
  return ([5, 2].find((factor) => factor * power <= most) ?? 1) * power;
}

// A point's longitude and latitude, or its x and y.
function placeOf([x, y, z]) {
  if (isSphere) return [Math.atan2(y, x) / DEGREE, Math.atan2(z, Math.hypot(x, y)) / DEGREE];
  return [x, y].map((value, axis) => frame.origin[axis] + value / frame.scale);
}

function pointOf(place) {
  if (!isSphere) return place.map((value, axis) => (value - frame.origin[axis]) * frame.scale);
  const [longitude, latitude] = times(place, DEGREE);
  return times([Math.cos(latitude) * Math.cos(longitude), Math.cos(latitude) * Math.sin(longitude), Math.sin(latitude)], radius);
}

function nameOf(value, axis, digits) {
  if (!isSphere) return `${rounded(value, digits)}${frame.unit}`;
  const angle = axis === 0 ? value - 360 * Math.round(value / 360) : value;
  return `${rounded(Math.abs(angle), digits)}°${["EW", "NS"][axis][Number(angle < 0)]}`;
}

// The least and the greatest of each coordinate that may be in view.
function spans() {
  const [middle, reach] = [placeOf(view.centre), Math.hypot(canvas.width, canvas.height) / (2 * view.scale)];
  if (!isSphere) return middle.map((value) => [value - reach / frame.scale, value + reach / frame.scale]);
  const arc = Math.asin(Math.min(1, reach / radius));
  const sine = Math.sin(arc) / Math.cos(middle[1] * DEGREE);
  const [across, up] = [sine < 1 ? Math.asin(sine) / DEGREE : 180, arc / DEGREE];
  return [[middle[0] - across, middle[0] + across], [Math.max(-90, middle[1] - up), Math.min(90, middle[1] + up)]];
}

// Writes a text on the map, unless that would cover one of the boxes that are taken.
function write(text, [x, y], taken) {
  const [width, height] = [pen.measureText(text).width + 4, 16 * devicePixelRatio];
  const left = Math.max(0, Math.min(x - width / 2, canvas.width - width));
  const top = Math.max(0, Math.min(y - height / 2, canvas.height - height));
  if (taken.some(([u, v, right]) => left < right && u < left + width && Math.abs(v - top) < height)) return;
  taken.push([left, top, left + width]);
  pen.fillStyle = css(WHITE);
  pen.fillRect(left, top, width, height);
  pen.fillStyle = css(colours.ink);
  pen.fillText(text, left + 2, top + height / 2);
}

// Returns each line's name, and the pixel at which it leaves the map below or on the left.
function paintGraticule() {
  const [path, names] = [new Path2D(), []];
  spans().forEach(([low, high], axis, all) => {
    const most = (high - low) / LINES;
    const step = (isSphere && [30, 15].find((degrees) => degrees <= most)) || roundStep(most);
    const [from, to] = all[1 - axis];
    for (let count = Math.ceil(low / step); count * step <= high; count++) {
      const along = Array.from({ length: PIECES + 1 }, (_, k) => from + ((to - from) * k) / PIECES);
      const pixels = along.map((other) => pixelsOf(pointOf(axis === 0 ? [count * step, other] : [other, count * step])));
      pixels.slice(1).forEach((pixel, k) => Number.isNaN(pixel[0] + pixels[k][0]) || trace(path, [pixels[k], pixel]));
      const seen = pixels.filter(([x, y]) => x >= 0 && x <= canvas.width && y >= 0 && y <= canvas.height);
      seen.sort((a, b) => (axis === 0 ? b[1] - a[1] : a[0] - b[0]));
      if (seen.length > 0) names.push([nameOf(count * step, axis), seen[0]]);
    }
  });
  stroke(path, colours.grey, 1, 0.55);
  return names;
}

// Returns its length as a text, and the pixel for that.
function paintScaleBar() {
  const unitsAPixel = (frame.metres ?? 1) / (frame.scale * view.scale);
  const length = roundStep(BAR_SHARE * canvas.width * unitsAPixel);
  const [pixels, margin] = [length / unitsAPixel, 8 * devicePixelRatio];
  pen.fillStyle = css(colours.ink);
  pen.fillRect(canvas.width - margin - pixels, margin, pixels, margin / 2);
  const [value, suffix] = frame.metres === null ? [length, ""] : length >= 1000 ? [length / 1000, " km"] : [length, " m"];
  return [`${rounded(value)}${suffix}`, [canvas.width - margin - pixels / 2, 3 * margin]];
}

function paintGuides() {
  Object.assign(pen, { font: `${12 * devicePixelRatio}px system-ui, sans-serif`, textBaseline: "middle" });
  const [lines, taken] = [paintGraticule(), []];
  [paintScaleBar(), ...lines].forEach(([text, pixel]) => write(text, pixel, taken));
}

function showLegend() {
  const key = (background, before, after) => {
    const [entry, patch] = ["span", "i"].map((tag) => document.createElement(tag));
    patch.style.background = background;
    entry.append(before, patch, after);
    element("legend").append(entry);
    return patch;
  };
  if (shading) key(`linear-gradient(to right, ${shading.palette.map(css)})`, `${shading.label}: ${shading.ticks[0]}`, shading.ticks[2]).className = "scale";
  const named = [{ name: "poorly staggered", colour: colours.flaw }, ...overlays.filter(({ name }) => name)];
  named.forEach(({ name, colour }) => key(css(colour), "", name));
}
