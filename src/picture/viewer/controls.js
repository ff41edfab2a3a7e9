// Lets the reader pan, zoom and jump.

// A jump shows this many edge lengths across the shorter side of the map.
const CLOSE_UP = 12;
const ZOOM_STEP = 2;
// An arrow key moves the map by this share of its size.
const KEY_STEP = 1 / 8;
const MIDDLE = [0, 0];

function draw() {
  element("count").textContent = `${paintMesh()} triangles in view`;
  paintGuides();
  if (view.target) paintRing();
  canvas.removeAttribute("aria-busy");
}

function redraw() {
  if (!canvas.hasAttribute("aria-busy")) requestAnimationFrame(draw);
  canvas.setAttribute("aria-busy", "true");
}

function goHome() {
  const { centre, size } = mesh.start;
  lookAt(centre, Math.min(canvas.width / size[0], canvas.height / size[1]), null);
  redraw();
}

function jumpTo(button) {
  const point = button.dataset.at.split(",").map(Number);
  document.querySelector("[aria-current]")?.removeAttribute("aria-current");
  button.setAttribute("aria-current", "true");
  element("place").textContent = `${button.textContent}: ${button.dataset.place}`;
  lookAt(point, Math.min(canvas.width, canvas.height) / (CLOSE_UP * sizeNear(pointAt(point, 0))), point);
  redraw();
  canvas.focus({ preventScroll: true });
  element("stage").scrollIntoView({ block: "nearest" });
}

function fitCanvas() {
  [canvas.width, canvas.height] = [canvas.clientWidth, canvas.clientHeight].map((side) => Math.max(1, side * devicePixelRatio));
  redraw();
}

function shift(from, to, factor) {
  move(from, to, factor);
  redraw();
}

const KEYS = {
  ArrowLeft: () => shift([-KEY_STEP * canvas.width, 0], MIDDLE),
  ArrowRight: () => shift([KEY_STEP * canvas.width, 0], MIDDLE),
  ArrowUp: () => shift([0, -KEY_STEP * canvas.height], MIDDLE),
  ArrowDown: () => shift([0, KEY_STEP * canvas.height], MIDDLE),
  "+": () => shift(MIDDLE, MIDDLE, ZOOM_STEP),
  "=": () => KEYS["+"](),
  "-": () => shift(MIDDLE, MIDDLE, 1 / ZOOM_STEP),
};

function pixelOf(event) {
  const { left, top, width, height } = canvas.getBoundingClientRect();
  return times([event.clientX - left - width / 2, event.clientY - top - height / 2], devicePixelRatio);
}

function showPointer(event) {
  const point = pointUnder(pixelOf(event));
  element("pointer").textContent = point ? placeOf(point).map((value, axis) => nameOf(value, axis, 7)).join(", ") : "";
}

// The pixel of each finger, or of the mouse, that holds the map.
const grips = new Map();

// The middle of the first two, and how far apart they are.
function grasp() {
  const [one, other = one] = grips.values();
  return [times(plus(one, 1, other), 1 / 2), Math.hypot(...plus(one, -1, other))];
}

canvas.onpointerdown = (event) => {
  canvas.setPointerCapture(event.pointerId);
  grips.set(event.pointerId, pixelOf(event));
};
canvas.onpointermove = (event) => {
  if (grips.has(event.pointerId)) {
    const [from, before] = grasp();
    grips.set(event.pointerId, pixelOf(event));
    const [to, after] = grasp();
    shift(from, to, before > 0 ? after / before : 1);
  }
  showPointer(event);
};
canvas.onlostpointercapture = (event) => grips.delete(event.pointerId);
canvas.onwheel = (event) => {
  event.preventDefault();
  const notches = event.deltaY / (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 100 : 3);
  shift(pixelOf(event), pixelOf(event), ZOOM_STEP ** (-notches / 2));
  showPointer(event);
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
showLegend();
fitCanvas();
goHome();
