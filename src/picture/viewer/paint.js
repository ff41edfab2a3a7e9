// Paints the cells, their edges and the marks on them.

// With more triangles than this in view, pixels are painted and no edge is drawn.
const MOST_OUTLINED = 25000;
const POORLY_STAGGERED = 8;
const WHITE = [255, 255, 255];

const pen = canvas.getContext("2d");
const css = (colour) => `rgb(${colour})`;
const { shading, colours } = mesh;
const overlays = mesh.overlays.map((overlay) => ({ ...overlay, ends: decoded(overlay.ends, Int32Array) }));
const shades = shading && decoded(shading.shades, Uint8Array);
// The last colour is that of cells that are land.
const palette = [...(shading ? shading.palette : [WHITE]), colours.land];

function shadeAt(face, corner) {
  if (marks[face] & (1 << corner)) return palette.length - 1;
  return shades ? shades[shading.byTriangle ? face : triangles[3 * face + corner]] : 0;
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

function paintFlaws(forEach) {
  const flaws = new Path2D();
  forEach((face, at) => {
    if (marks[face] & POORLY_STAGGERED) trace(flaws, [0, 1, 2, 0].map((k) => cornersOf(at)[k]));
  });
  Object.assign(pen, { fillStyle: css(colours.flaw), globalAlpha: 0.9, lineJoin: "round" });
  pen.fill(flaws);
  stroke(flaws, colours.flaw, 2);
}

function paintOverlay({ ends, colour, width }) {
  const [pixels, path] = [pixelsOf(ends), new Path2D()];
  for (let first = 0; first < pixels.length; first += 4) {
    const [x, y, u, v] = gather(pixels.subarray(first, first + 4));
    const isInView = Math.max(x, u) >= 0 && Math.min(x, u) < canvas.width && Math.max(y, v) >= 0 && Math.min(y, v) < canvas.height;
    if (isInView) trace(path, [[x, y], [u, v]]);
  }
  stroke(path, colour, width);
}

// It is black on white, so that it shows on any colour.
function paintRing() {
  const ring = new Path2D();
  ring.arc(...gather(pixelsOf(view.target)), 18 * devicePixelRatio, 0, 2 * Math.PI);
  stroke(ring, WHITE, 7);
  stroke(ring, colours.ink, 3);
}

// Returns the number of triangles in view.
function paintMesh() {
  pen.fillStyle = css(colours.land);
  pen.fillRect(0, 0, canvas.width, canvas.height);
  const [sitePixels, dualPixels] = [pixelsOf(sites), pixelsOf(duals)];
  const forEach = (visit) => forEachInView(sitePixels, dualPixels, visit);
  let count = 0;
  forEach(() => count++);
  if (count > MOST_OUTLINED) paintPixels(forEach);
  else paintCells(forEach, count);
  paintFlaws(forEach);
  overlays.forEach(paintOverlay);
  return count;
}
