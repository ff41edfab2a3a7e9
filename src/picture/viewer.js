// Draws the mesh that viewer.rs put in the page, and lets the reader pan, zoom and jump.
"use strict";

// With more triangles than this in view, pixels are painted and no edge is drawn.
const MOST_OUTLINED = 25000;
// A jump shows this many edge lengths across the shorter side of the map.
const CLOSE_UP = 12;
const ZOOM_STEP = 2;
const POORLY_STAGGERED = 8;
const WHITE = [255, 255, 255];

const element = (id) => document.getElementById(id);
const mesh = JSON.parse(element("mesh").textContent);
const canvas = element("map");
const pen = canvas.getContext("2d");
const css = (colour) => `rgb(${colour})`;
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const times = (a, factor) => a.map((value) => value * factor);

function decoded(text, Type) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let k = 0; k < bytes.length; k++) bytes[k] = letters.charCodeAt(k);
  return new Type(bytes.buffer);
}

const { dimensions, shading, colours } = mesh;
const sites = decoded(mesh.sites, Int32Array);
const duals = decoded(mesh.duals, Int32Array);
const triangles = decoded(mesh.triangles, Uint32Array);
const marks = decoded(mesh.marks, Uint8Array);
const shades = shading && decoded(shading.shades, Uint8Array);
const isSphere = dimensions === 3;
const pointAt = (points, index) => [0, 1, 2].map((axis) => (axis < dimensions ? points[dimensions * index + axis] : 0));
const shadeAt = (face, corner) => (shades ? shades[shading.byTriangle ? face : triangles[3 * face + corner]] : 0);
const palette = shading ? shading.palette : [WHITE];

// The middle of the map, its pixels for each unit of length, and the place that was jumped to.
const view = { centre: [0, 0, 0], scale: 1, target: null };

// The directions of the map's x and y, and of the eye. A sphere is seen from far above, with north up.
function axes() {
  if (!isSphere) return [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
  const up = times(view.centre, 1 / Math.hypot(...view.centre));
  const level = Math.hypot(up[0], up[1]);
  const east = level > 0 ? [-up[1] / level, up[0] / level, 0] : [0, 1, 0];
  return [east, [-up[2] * east[1], up[2] * east[0], up[0] * east[1] - up[1] * east[0]], up];
}

// The pixels of some points, as x and y in turn. Those on the far side of a sphere are NaN.
function pixelsOf(points) {
  const [east, north, up] = axes();
  const pixels = new Float64Array((2 * points.length) / dimensions);
  const [left, top] = [canvas.width / 2 - view.scale * dot(view.centre, east), canvas.height / 2 + view.scale * dot(view.centre, north)];
  for (let from = 0, to = 0; from < points.length; from += dimensions, to += 2) {
    const x = points[from], y = points[from + 1], z = isSphere ? points[from + 2] : 0;
    const isHidden = x * up[0] + y * up[1] + z * up[2] < 0;
    pixels[to] = isHidden ? NaN : left + view.scale * (x * east[0] + y * east[1]);
    pixels[to + 1] = top - view.scale * (x * north[0] + y * north[1] + z * north[2]);
  }
  return pixels;
}

// Calls `visit` with each triangle in view and the pixels of its corners, then of its dual vertex.
// In a periodic plane a triangle is kept whole, and drawn at its image nearest to the middle.
function forEachInView(sitePixels, dualPixels, visit) {
  const at = new Float64Array(8);
  const periods = mesh.periods.map((period) => period * view.scale);
  const middle = [canvas.width / 2, canvas.height / 2];
  for (let face = 0; face < marks.length; face++) {
    for (let axis = 0; axis < 2; axis++) {
      for (let k = 0; k < 3; k++) at[2 * k + axis] = sitePixels[2 * triangles[3 * face + k] + axis];
      at[6 + axis] = dualPixels[2 * face + axis];
      for (let k = 0; k < 4 && periods[axis] > 0; k++) {
        const anchor = k === 0 ? middle[axis] : at[axis];
        at[2 * k + axis] += periods[axis] * Math.round((anchor - at[2 * k + axis]) / periods[axis]);
      }
    }
    const isInView =
      Math.max(at[0], at[2], at[4]) >= 0 && Math.min(at[0], at[2], at[4]) < canvas.width &&
      Math.max(at[1], at[3], at[5]) >= 0 && Math.min(at[1], at[3], at[5]) < canvas.height;
    if (isInView) visit(face, at);
  }
}

// Each corner paints the pixels between it and the middle of its triangle.
function paintPixels(forEach) {
  const { width, height } = canvas;
  const image = pen.getImageData(0, 0, width, height);
  const pixels = new Uint32Array(image.data.buffer);
  const packed = (colour) => new Uint32Array(Uint8Array.of(...colour, 255).buffer)[0];
  const words = palette.map(packed);
  forEach((face, at) => {
    const x = (at[0] + at[2] + at[4]) / 3, y = (at[1] + at[3] + at[5]) / 3;
    for (let k = 0; k < 3; k++) {
      const reach = 0.7 * Math.max(Math.abs(at[2 * k] - x), Math.abs(at[2 * k + 1] - y));
      const [u, v] = [(at[2 * k] + x) / 2, (at[2 * k + 1] + y) / 2];
      const [left, right] = [Math.max(0, Math.floor(u - reach)), Math.min(width, Math.ceil(u + reach))];
      for (let row = Math.max(0, Math.floor(v - reach)); row < Math.min(height, v + reach); row++) {
        for (let column = left; column < right; column++) pixels[row * width + column] = words[shadeAt(face, k)];
      }
    }
  });
  pen.putImageData(image, 0, 0);
}

function trace(path, points) {
  path.moveTo(...points[0]);
  points.slice(1).forEach((point) => path.lineTo(...point));
}

// Where the dual edge crosses each side. That is found on the surface, as a sphere's picture is foreshortened.
function crossingsOf(face, corners) {
  const points = isSphere ? [0, 1, 2].map((k) => pointAt(sites, triangles[3 * face + k])) : corners.map(([x, y]) => [x, y, 0]);
  const dual = isSphere ? pointAt(duals, face) : points[3];
  return [0, 1, 2].map((k) => {
    const next = (k + 1) % 3;
    const [side, way] = [points[next], dual].map((to) => to.map((value, axis) => value - points[k][axis]));
    const share = dot(side, way) / dot(side, side);
    return corners[k].map((value, axis) => value + share * (corners[next][axis] - value));
  });
}

const cornersOf = (at) => [0, 1, 2, 3].map((k) => [at[2 * k], at[2 * k + 1]]);

function stroke(path, colour, width, opacity = 1) {
  Object.assign(pen, { strokeStyle: css(colour), lineWidth: width * devicePixelRatio, globalAlpha: opacity });
  pen.stroke(path);
  pen.globalAlpha = 1;
}

function paintCells(forEach, count) {
  const [tiles, primal, dual] = [palette.map(() => new Path2D()), new Path2D(), new Path2D()];
  forEach((face, at) => {
    const corners = cornersOf(at);
    const crossings = crossingsOf(face, corners);
    for (let k = 0; k < 3; k++) {
      trace(tiles[shadeAt(face, k)], [corners[k], crossings[k], corners[3], crossings[(k + 2) % 3]]);
      trace(dual, [corners[3], crossings[k]]);
    }
    trace(primal, [corners[0], corners[1], corners[2], corners[0]]);
  });
  tiles.forEach((path, shade) => {
    pen.fillStyle = css(palette[shade]);
    pen.fill(path);
  });
  // Edges fade as they crowd, so that a fine mesh shows its colours and not its ink.
  const opacity = Math.min(1, Math.sqrt(MOST_OUTLINED / count) / 6);
  if (mesh.edges.primal) stroke(primal, mesh.edges.dual ? colours.grey : colours.ink, 0.5, opacity);
  if (mesh.edges.dual) stroke(dual, colours.ink, 0.9, opacity);
}

// The rim and the constraints, the poorly staggered triangles, and a ring round the place jumped to.
function paintMarks(forEach) {
  const [lines, flaws, ring] = [new Path2D(), new Path2D(), new Path2D()];
  forEach((face, at) => {
    if (marks[face] === 0) return;
    const corners = cornersOf(at);
    [0, 1, 2].filter((k) => marks[face] & (1 << k)).forEach((k) => trace(lines, [corners[k], corners[(k + 1) % 3]]));
    if (marks[face] & POORLY_STAGGERED) trace(flaws, [corners[0], corners[1], corners[2], corners[0]]);
  });
  Object.assign(pen, { fillStyle: css(colours.flaw), globalAlpha: 0.9, lineJoin: "round" });
  pen.fill(flaws);
  stroke(flaws, colours.flaw, 2);
  stroke(lines, colours.ink, 1.3);
  if (!view.target) return;
  ring.arc(...pixelsOf(view.target.slice(0, dimensions)), 18 * devicePixelRatio, 0, 2 * Math.PI);
  stroke(ring, WHITE, 5);
  stroke(ring, colours.flaw, 2.5);
}

function draw() {
  pen.fillStyle = css(colours.land);
  pen.fillRect(0, 0, canvas.width, canvas.height);
  const [sitePixels, dualPixels] = [pixelsOf(sites), pixelsOf(duals)];
  const forEach = (visit) => forEachInView(sitePixels, dualPixels, visit);
  let count = 0;
  forEach(() => count++);
  if (count > MOST_OUTLINED) paintPixels(forEach);
  else paintCells(forEach, count);
  paintMarks(forEach);
  element("count").textContent = `${count} triangles in view`;
  canvas.removeAttribute("aria-busy");
}

function redraw() {
  if (!canvas.hasAttribute("aria-busy")) requestAnimationFrame(draw);
  canvas.setAttribute("aria-busy", "true");
}

// Moves the middle of the map by some pixels.
function pan(x, y) {
  const [east, north] = axes();
  const moved = view.centre.map((value, axis) => value + (x * east[axis] - y * north[axis]) / view.scale);
  view.centre = isSphere ? times(moved, Math.hypot(...view.centre) / Math.hypot(...moved)) : moved;
  redraw();
}

// Zooms about a pixel, counted from the middle. The coordinates are whole numbers below 2^31.
function zoom(factor, x = 0, y = 0) {
  const scale = Math.min(Math.max(view.scale * factor, 2 ** -26), 1);
  const shift = scale / view.scale - 1;
  view.scale = scale;
  pan(x * shift, y * shift);
}

function lookAt(point, scale, target) {
  Object.assign(view, { centre: [0, 1, 2].map((axis) => point[axis] ?? 0), scale, target });
  redraw();
}

// The mean side of the triangle whose first corner is nearest to a point.
function sizeNear(point) {
  let [nearest, least] = [0, Infinity];
  for (let face = 0; face < marks.length; face++) {
    let squared = 0;
    for (let axis = 0; axis < dimensions; axis++) squared += (sites[dimensions * triangles[3 * face] + axis] - point[axis]) ** 2;
    if (squared < least) [nearest, least] = [face, squared];
  }
  const corners = [0, 1, 2].map((k) => pointAt(sites, triangles[3 * nearest + k]));
  const apart = (gap, period) => (period > 0 ? gap - period * Math.round(gap / period) : gap);
  const side = (k) => Math.hypot(...corners[k].map((value, axis) => apart(value - corners[(k + 1) % 3][axis], mesh.periods[axis])));
  return (side(0) + side(1) + side(2)) / 3;
}

function goHome() {
  const { centre, size } = mesh.start;
  lookAt(centre, Math.min(canvas.width / size[0], canvas.height / size[1]), null);
}

function jumpTo(button) {
  const point = button.dataset.at.split(",").map(Number);
  document.querySelector("[aria-current]")?.removeAttribute("aria-current");
  button.setAttribute("aria-current", "true");
  lookAt(point, Math.min(canvas.width, canvas.height) / (CLOSE_UP * sizeNear(point)), point);
  canvas.scrollIntoView({ block: "nearest" });
}

function fitCanvas() {
  [canvas.width, canvas.height] = [canvas.clientWidth, canvas.clientHeight].map((side) => Math.max(1, side * devicePixelRatio));
  redraw();
}

function showLegend() {
  const bar = document.createElement("i");
  bar.style.background = `linear-gradient(to right, ${palette.map(css)})`;
  element("legend").append(`${shading.label}: ${shading.ticks[0]}`, bar, shading.ticks[2]);
}

const KEYS = {
  ArrowLeft: () => pan(-canvas.width / 8, 0),
  ArrowRight: () => pan(canvas.width / 8, 0),
  ArrowUp: () => pan(0, -canvas.height / 8),
  ArrowDown: () => pan(0, canvas.height / 8),
  "+": () => zoom(ZOOM_STEP),
  "-": () => zoom(1 / ZOOM_STEP),
};

let grip = null;
canvas.onpointerdown = (event) => {
  canvas.setPointerCapture(event.pointerId);
  grip = event;
};
canvas.onpointermove = (event) => {
  if (grip?.pointerId !== event.pointerId) return;
  pan((grip.clientX - event.clientX) * devicePixelRatio, (grip.clientY - event.clientY) * devicePixelRatio);
  grip = event;
};
canvas.onlostpointercapture = () => (grip = null);
canvas.onwheel = (event) => {
  event.preventDefault();
  const notches = event.deltaY / (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 100 : 3);
  const [x, y] = [event.offsetX - canvas.clientWidth / 2, event.offsetY - canvas.clientHeight / 2];
  zoom(ZOOM_STEP ** (-notches / 2), x * devicePixelRatio, y * devicePixelRatio);
};
canvas.onkeydown = (event) => {
  if (!(event.key in KEYS) || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  KEYS[event.key]();
};
element("closer").onclick = KEYS["+"];
element("further").onclick = KEYS["-"];
element("home").onclick = goHome;
element("viewer").onclick = (event) => event.target.dataset.at && jumpTo(event.target);
onresize = fitCanvas;

element("viewer").hidden = false;
if (shading) showLegend();
fitCanvas();
goHome();
