// The mesh in three dimensions. It is drawn only when something changes.
import * as THREE from "./three/three.module.min.js";
import { $, call, make, memberLink, queue } from "./page.js";

const STEPS = 400, QUAD = [0, 1, 2, 0, 2, 3], SIDES = [0, 1, 1, 2, 2, 3, 3, 0];
const canvas = $("stage").querySelector("canvas"), scene = new THREE.Scene(), camera = new THREE.OrthographicCamera();
const planes = [0, 1, 2].flatMap(axis => [1, -1].map(sign => new THREE.Plane(new THREE.Vector3().setComponent(axis, sign))));
const eye = { target: new THREE.Vector3() }, lamp = new THREE.DirectionalLight(0xffffff, 1.5);
let renderer, mesh, shells, edges, beams, chosen, choose, bytes, isAsked = false;

function draw() {
  if (isAsked || !mesh) return;
  isAsked = true;
  requestAnimationFrame(() => {
    isAsked = false;
    const { clientWidth: width, clientHeight: height } = canvas;
    if (!width) return;
    const size = renderer.getSize(new THREE.Vector2());
    if (size.x !== width || size.y !== height) renderer.setSize(width, height, false);
    aim();
    // Lines that are closer than a few pixels would only hide the colours.
    edges.visible = mesh.side / metresPerPixel() > 7;
    beams.visible = $("with-beams").checked;
    renderer.render(scene, camera);
    drawAxes();
  });
}

function drawAxes() {
  [...$("axes").children].forEach(({ children: [line, label] }, axis) => {
    const { x, y } = new THREE.Vector3().setComponent(axis, 1).transformDirection(camera.matrixWorldInverse);
    [line.x2.baseVal.value, line.y2.baseVal.value] = [26 * x, -26 * y];
    label.setAttribute("transform", `translate(${34 * x} ${-34 * y})`);
  });
}

const metresPerPixel = () => 2 * mesh.radius / eye.zoom / Math.min(canvas.clientWidth, canvas.clientHeight);

function aim() {
  const { turn, tilt, target } = eye, half = metresPerPixel() / 2;
  const [right, top] = [canvas.clientWidth * half, canvas.clientHeight * half];
  Object.assign(camera, { left: -right, right, top, bottom: -top, near: 0, far: 8 * mesh.radius });
  camera.up.set(0, 0, 1);
  camera.position.set(Math.cos(tilt) * Math.cos(turn), Math.cos(tilt) * Math.sin(turn), Math.sin(tilt));
  camera.position.multiplyScalar(4 * mesh.radius).add(target);
  camera.lookAt(target);
  camera.updateProjectionMatrix();
  camera.updateMatrixWorld();
}

function move(across, down, isPan) {
  if (isPan) {
    eye.target.add(new THREE.Vector3(-across, down, 0).multiplyScalar(metresPerPixel()).applyQuaternion(camera.quaternion));
  } else {
    eye.turn -= across / 150;
    eye.tilt = THREE.MathUtils.clamp(eye.tilt + down / 150, -1.57, 1.57);
  }
  draw();
}

function zoom(factor) {
  eye.zoom = THREE.MathUtils.clamp(eye.zoom * factor, 0.3, 300);
  draw();
}

function cut() {
  const sliders = $("cuts").querySelectorAll("input"), labels = $("cuts").querySelectorAll("output");
  mesh.size.forEach((size, axis) => {
    const [from, to] = [0, 1].map(end => (sliders[2 * axis + end].value / STEPS - 0.5) * size);
    planes[2 * axis].constant = -from + 1e-4 * mesh.radius;
    planes[2 * axis + 1].constant = to + 1e-4 * mesh.radius;
    labels[axis].value = `${[from, to].map(at => +(at + mesh.middle[axis]).toFixed(2)).join(" to ")} m`;
  });
  draw();
}

function reset() {
  Object.assign(eye, { turn: -2.2, tilt: 0.5, zoom: 1 });
  eye.target.set(0, 0, 0);
  $("cuts").querySelectorAll("input").forEach((slider, at) => { slider.value = at % 2 ? STEPS : 0; });
  cut();
}

const colouring = () => ({ by: $("colour-by").value, mode: $("mode").value });

function pick(x, y) {
  const ray = new THREE.Raycaster();
  aim();
  ray.setFromCamera(new THREE.Vector2(2 * x / canvas.clientWidth - 1, 1 - 2 * y / canvas.clientHeight), camera);
  ray.params.Line.threshold = 1.5 * metresPerPixel();
  const isLeft = ({ point }) => planes.every(plane => plane.distanceToPoint(point) >= 0);
  const [shell, beam] = [shells, beams].map(object => object.visible && ray.intersectObject(object).find(isLeft));
  // A beam lies in the plane of its plating.
  const hit = beam && !(shell?.distance < beam.distance - 4 * metresPerPixel()) ? beam : shell;
  if (hit) queue(async () => {
    const { members } = await call("element", { row: hit === beam ? mesh.count + hit.index / 2 : hit.faceIndex >> 1, ...colouring() });
    const links = members.flatMap((id, at) => [at ? ", " : " ", make("a", { href: memberLink(id) }, id)]);
    $("picked").replaceChildren(members.length ? "This element is part of:" : "This element is part of no member.", ...links);
    if (members.length) await choose(members[0], $("mode").value);
  });
}

function start() {
  try {
    renderer = new THREE.WebGLRenderer({ canvas, antialias: true });
  } catch {
    throw new Error("This browser has no WebGL, which the model needs. 'scantle check --out results.vtu' writes it for ParaView.");
  }
  renderer.setPixelRatio(Math.min(devicePixelRatio, 2));
  renderer.setClearColor(0xfafbfc);
  renderer.clippingPlanes = planes;
  const surface = { vertexColors: true, side: THREE.DoubleSide, polygonOffset: true, polygonOffsetFactor: 1, polygonOffsetUnits: 1 };
  const lines = options => new THREE.LineSegments(undefined, new THREE.LineBasicMaterial({ transparent: true, ...options }));
  shells = new THREE.Mesh(undefined, new THREE.MeshLambertMaterial(surface));
  edges = lines({ color: 0x1b2733, opacity: 0.18 });
  beams = lines({ vertexColors: true });
  chosen = Object.assign(lines({ color: 0xff00c8, depthTest: false }), { renderOrder: 1 });
  lamp.position.set(0.4, 0.7, 1);
  lamp.target = camera;
  scene.add(shells, edges, beams, chosen, camera.add(lamp), new THREE.AmbientLight(0xffffff, 1.7));
  for (const axis of "xyz") {
    const slider = end => make("input", { type: "range", max: STEPS, ariaLabel: `Cut ${axis} ${end}`, oninput: cut });
    $("cuts").append(`Cut ${axis}`, slider("from"), slider("to"), make("output"));
  }
  let drag = null;
  canvas.onpointerdown = event => {
    drag = { x: event.clientX, y: event.clientY, far: 0 };
    canvas.setPointerCapture(event.pointerId);
  };
  canvas.onpointermove = ({ clientX: x, clientY: y, shiftKey, buttons }) => {
    if (!drag) return;
    move(x - drag.x, y - drag.y, shiftKey || buttons > 1);
    drag = { x, y, far: drag.far + Math.hypot(x - drag.x, y - drag.y) };
  };
  canvas.onpointerup = event => {
    if (drag?.far < 4) pick(event.offsetX, event.offsetY);
    drag = null;
  };
  canvas.oncontextmenu = event => event.preventDefault();
  canvas.addEventListener("wheel", event => (event.preventDefault(), zoom(Math.exp(-event.deltaY / 500))), { passive: false });
  canvas.onkeydown = event => {
    const arrow = { ArrowLeft: [-20, 0], ArrowRight: [20, 0], ArrowUp: [0, -20], ArrowDown: [0, 20] }[event.key];
    const factor = { "+": 1.25, "=": 1.25, "-": 0.8 }[event.key];
    if (arrow) move(...arrow, event.shiftKey);
    else if (factor) zoom(factor);
    else if (event.key === "Enter") pick(canvas.clientWidth / 2, canvas.clientHeight / 2);
    else return;
    event.preventDefault();
  };
  $("reset").onclick = reset;
  $("with-beams").onchange = draw;
  $("colour-by").onchange = $("mode").onchange = () => queue(paint);
  new ResizeObserver(draw).observe(canvas);
}

function shape(object, nodes) {
  const points = new Float32Array(3 * nodes.length);
  nodes.forEach((node, at) => points.set(mesh.nodes.subarray(3 * node, 3 * node + 3), 3 * at));
  object.geometry.dispose();
  object.geometry = new THREE.BufferGeometry().setAttribute("position", new THREE.BufferAttribute(points, 3));
}

const cornersOf = (rows, order) => rows.flatMap(row => order.map(corner => mesh.corners[4 * row + corner]));

function build(buffer) {
  let at = 0;
  const take = (Kind, count) => new Kind(buffer, (at += 4 * count) - 4 * count, count);
  const [nodeCount, count, beamCount] = take(Uint32Array, 3), [middle, size] = [take(Float32Array, 3), take(Float32Array, 3)];
  const nodes = take(Float32Array, 3 * nodeCount), corners = take(Uint32Array, 4 * count);
  mesh = { count, middle, size, nodes, corners, ends: take(Uint32Array, 2 * beamCount), radius: Math.hypot(...size) / 2 };
  const rows = [...Array(count).keys()], point = node => new THREE.Vector3().fromArray(nodes, 3 * node);
  mesh.side = rows.reduce((sum, row) => sum + point(corners[4 * row]).distanceTo(point(corners[4 * row + 1])), 0) / count;
  shape(shells, cornersOf(rows, QUAD));
  shells.geometry.computeVertexNormals();
  shells.geometry.setAttribute("color", new THREE.BufferAttribute(new Float32Array(3 * QUAD.length * count), 3));
  shape(edges, cornersOf(rows, SIDES));
  shape(beams, mesh.ends);
  beams.geometry.setAttribute("color", new THREE.BufferAttribute(new Float32Array(6 * beamCount), 3));
  $("with-beams").parentElement.hidden = !beamCount;
  reset();
}

async function paint() {
  const { classes, legend, note } = await call("colours", colouring());
  const tones = legend.map(([, colour]) => new THREE.Color(colour)), codes = atob(classes);
  for (const [object, first, points] of [[shells, 0, QUAD.length], [beams, mesh.count, 2]]) {
    const { color } = object.geometry.attributes;
    for (let at = 0; at < color.count; at++) tones[codes.charCodeAt(first + at / points | 0)].toArray(color.array, 3 * at);
    color.needsUpdate = true;
  }
  $("legend").replaceChildren(...legend.filter(([, , count]) => count).map(([label, colour, count]) => make(
    "li", {}, make("i", { style: `background: ${colour}` }), `${label} `, make("span", { className: "quiet" }, `(${count.toLocaleString("en")})`),
  )));
  $("unseen").textContent = note;
  draw();
}

export async function show(modes, onChoice) {
  choose = onChoice;
  if (!renderer) start();
  const mode = $("mode").value;
  $("mode").replaceChildren(...Object.entries({ "": "every mode", ...modes }).map(([value, label]) => make("option", { value }, label)));
  $("mode").value = mode in modes ? mode : "";
  const buffer = await call("mesh"), now = new Uint32Array(buffer);
  if (bytes?.length !== now.length || now.some((word, at) => word !== bytes[at])) build(buffer);
  bytes = now;
  await paint();
}

export function outline(rows) {
  if (!mesh) return;
  const ends = row => [...mesh.ends.subarray(2 * (row - mesh.count), 2 * (row - mesh.count + 1))];
  shape(chosen, rows.flatMap(row => row < mesh.count ? cornersOf([row], SIDES) : ends(row)));
  draw();
}
