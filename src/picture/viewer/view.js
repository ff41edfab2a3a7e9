// The mesh that viewer.rs put in the page, and the part of it that the map shows.
"use strict";

const element = (id) => document.getElementById(id);
const mesh = JSON.parse(element("mesh").textContent);
const canvas = element("map");

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [0, 1, 2].map((k) => a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3]);
const times = (a, factor) => a.map((value) => value * factor);
const plus = (a, factor, b) => a.map((value, axis) => value + factor * b[axis]);
const unit = (a) => times(a, 1 / Math.hypot(...a));

function decoded(text, Type) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let k = 0; k < bytes.length; k++) bytes[k] = letters.charCodeAt(k);
  return new Type(bytes.buffer);
}

const { dimensions } = mesh;
const sites = decoded(mesh.sites, Int32Array);
const duals = decoded(mesh.duals, Int32Array);
const triangles = decoded(mesh.triangles, Uint32Array);
const marks = decoded(mesh.marks, Uint8Array);
const isSphere = dimensions === 3;
const pointAt = (points, index) => [0, 1, 2].map((axis) => (axis < dimensions ? points[dimensions * index + axis] : 0));
const radius = Math.hypot(...pointAt(sites, 0));

// The middle of the map, its pixels for each unit of length, and the place that was jumped to.
// `axes` are the directions of the map's x and y, and of the eye, which sees a sphere from far above.
const view = { centre: [0, 0, 0], scale: 1, target: null, axes: [[1, 0, 0], [0, 1, 0], [0, 0, 1]] };

// Puts a point in the middle, with north up.
function lookAt(point, scale, target) {
  Object.assign(view, { centre: pointAt(point, 0), scale, target });
  if (!isSphere) return;
  const up = unit(view.centre);
  const east = up[0] === 0 && up[1] === 0 ? [0, 1, 0] : unit([-up[1], up[0], 0]);
  view.axes = [east, cross(up, east), up];
}

// The point under a pixel, which is counted from the middle. Beside a globe there is none.
function pointUnder([x, y]) {
  const [east, north, up] = view.axes;
  const flat = plus(times(east, x / view.scale), -y / view.scale, north);
  if (!isSphere) return plus(view.centre, 1, flat);
  const height = radius ** 2 - dot(flat, flat);
  return height > 0 ? plus(flat, Math.sqrt(height), up) : null;
}

// Moves the view so that one point takes the place of another. A globe is turned, so it can pass over a pole.
function bring(point, other) {
  if (!isSphere) return void (view.centre = plus(view.centre, 1, plus(point, -1, other)));
  const [from, to] = [unit(other), unit(point)];
  const pivot = cross(from, to);
  const turned = (a) => plus(plus(a, 1, cross(pivot, a)), 1 / (1 + dot(from, to)), cross(pivot, cross(pivot, a)));
  view.axes = view.axes.map((axis) => unit(turned(axis)));
  view.centre = times(view.axes[2], radius);
}

// Zooms by a factor, and brings what was under one pixel under another. The coordinates are whole numbers below 2^31.
function move(from, to, factor = 1) {
  const held = pointUnder(from);
  view.scale = Math.min(Math.max(view.scale * factor, 2 ** -26), 1);
  const met = pointUnder(to);
  if (held && met) return bring(held, met);
  const shift = [0, 1].map((axis) => from[axis] - to[axis]);
  const share = Math.min(1, (0.5 * radius * view.scale) / Math.hypot(...shift));
  bring(pointUnder(times(shift, share)), view.centre);
}

// The pixels of some points, as x and y in turn. Those on the far side of a sphere are NaN.
function pixelsOf(points) {
  const [east, north, up] = view.axes;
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

// In a periodic plane, moves some pixels together to their image that is nearest to the middle.
function gather(at) {
  for (let axis = 0; axis < 2; axis++) {
    const period = mesh.periods[axis] * view.scale;
    for (let k = axis; k < at.length && period > 0; k += 2) {
      const anchor = k === axis ? (axis === 0 ? canvas.width : canvas.height) / 2 : at[axis];
      at[k] += period * Math.round((anchor - at[k]) / period);
    }
  }
  return at;
}

// Calls `visit` with each triangle in view and the pixels of its corners, then of its dual vertex.
function forEachInView(sitePixels, dualPixels, visit) {
  const at = new Float64Array(8);
  for (let face = 0; face < marks.length; face++) {
    for (let axis = 0; axis < 2; axis++) {
      for (let k = 0; k < 3; k++) at[2 * k + axis] = sitePixels[2 * triangles[3 * face + k] + axis];
      at[6 + axis] = dualPixels[2 * face + axis];
    }
    gather(at);
    const isInView =
      Math.max(at[0], at[2], at[4]) >= 0 && Math.min(at[0], at[2], at[4]) < canvas.width &&
      Math.max(at[1], at[3], at[5]) >= 0 && Math.min(at[1], at[3], at[5]) < canvas.height;
    if (isInView) visit(face, at);
  }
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
