// The network, which pans and zooms.
const map = byId("map");
const camera = { zoom: 1, x: 0, y: 0 };
const extent = [network.x, network.y].map((values) => values.reduce((a, b) => Math.max(a, b), 0));
const screenX = new Float64Array(nodeCount);
const screenY = new Float64Array(nodeCount);

function project(width, height) {
  const margin = 28;
  const fit = Math.min((width - 2 * margin) / (extent[0] || 1), (height - 2 * margin) / (extent[1] || 1));
  const size = fit * camera.zoom;
  for (let node = 0; node < nodeCount; node++) {
    screenX[node] = width / 2 + camera.x + (network.x[node] - extent[0] / 2) * size;
    screenY[node] = height / 2 + camera.y - (network.y[node] - extent[1] / 2) * size;
  }
  return Math.max(2, Math.min(9, (0.125 * fit * Math.sqrt(camera.zoom)) / Math.sqrt(nodeCount)));
}

// `ends` holds the two nodes of each line in turn. Short paths rasterise far faster than one long one.
function drawLines(pen, ends, colour, width, bend = 0) {
  pen.strokeStyle = themed(colour);
  // The more ink a layer would take, the thinner and fainter it is drawn, so that the nodes stay visible.
  let length = 0;
  for (let i = 0; i < ends.length; i += 2) {
    length += Math.hypot(screenX[ends[i]] - screenX[ends[i + 1]], screenY[ends[i]] - screenY[ends[i + 1]]);
  }
  const room = Math.min(1, Math.sqrt((camera.zoom ** 2 * map.clientWidth * map.clientHeight) / (40 * length)));
  pen.lineWidth = Math.min(1, width) + (ends.length > 3000 ? 0 : Math.max(0, width - 1) * room ** 2);
  pen.globalAlpha = Math.max(0.25, room);
  for (let start = 0; start < ends.length; start += 64) {
    pen.beginPath();
    for (let i = start; i < Math.min(start + 64, ends.length); i += 2) {
      const [u, v] = [Math.min(ends[i], ends[i + 1]), Math.max(ends[i], ends[i + 1])];
      const [dx, dy] = [screenX[v] - screenX[u], screenY[v] - screenY[u]];
      pen.moveTo(screenX[u], screenY[u]);
      if (bend) pen.quadraticCurveTo(screenX[u] + dx / 2 + bend * dy, screenY[u] + dy / 2 - bend * dx, screenX[v], screenY[v]);
      else pen.lineTo(screenX[v], screenY[v]);
    }
    pen.stroke();
  }
  pen.globalAlpha = 1;
}

// A fault is drawn on the half of its link that is next to the receiver, so that both directions show.
function drawFaults(pen, faults, { colour, dashes }) {
  for (const [style, width, pattern] of [["paper", 4, []], [colour, 3, dashes]]) {
    pen.strokeStyle = themed(style);
    pen.lineWidth = faults.length > 500 ? width / 2 : width;
    pen.setLineDash(pattern);
    for (const { sender, receiver } of faults) {
      pen.beginPath();
      pen.moveTo((screenX[sender] + screenX[receiver]) / 2, (screenY[sender] + screenY[receiver]) / 2);
      pen.lineTo(screenX[receiver], screenY[receiver]);
      pen.stroke();
    }
  }
  pen.setLineDash([]);
}

function drawCrosses(pen, nodes, reach) {
  pen.strokeStyle = themed("lost");
  pen.lineWidth = 2.5;
  pen.beginPath();
  for (const node of nodes) {
    for (const slope of [1, -1]) {
      pen.moveTo(screenX[node] - reach, screenY[node] - slope * reach);
      pen.lineTo(screenX[node] + reach, screenY[node] + slope * reach);
    }
  }
  pen.stroke();
}

function circle(pen, node, radius) {
  pen.beginPath();
  pen.arc(screenX[node], screenY[node], radius, 0, 2 * Math.PI);
}

function drawRings(pen, nodes, radius, colour, width) {
  pen.strokeStyle = themed(colour);
  pen.lineWidth = width;
  for (const node of nodes) {
    circle(pen, node, radius);
    pen.stroke();
  }
}

function drawLabel(pen, node, text, radius) {
  pen.font = "12px system-ui, sans-serif";
  pen.lineJoin = "round";
  pen.lineWidth = 3;
  pen.strokeStyle = themed("paper");
  pen.fillStyle = themed("ink");
  const isNearEdge = screenX[node] + pen.measureText(text).width + 20 > map.clientWidth;
  pen.textAlign = isNearEdge ? "right" : "left";
  const place = [screenX[node] + (isNearEdge ? -1 : 1) * (radius + 5), screenY[node] - radius];
  pen.strokeText(text, ...place);
  pen.fillText(text, ...place);
}

// The links are most of the work and stay the same from round to round, so they are drawn once for each view.
const linkCanvas = document.createElement("canvas");
let linkView = "";
function linkLayer() {
  if (linkView !== (linkView = JSON.stringify([camera, map.width, map.height, themed("link")]))) {
    [linkCanvas.width, linkCanvas.height] = [map.width, map.height];
    const pen = linkCanvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    drawLines(pen, network.links, "link", 1);
  }
  return linkCanvas;
}

function drawMap() {
  const [pen, width, height] = freshCanvas(map);
  const radius = project(width, height);
  const { round, broadcasts, sends } = frames[view.frame];
  const everyone = network.ids.map((_, node) => node);

  if (isOn("Links") && map.width && map.height) pen.drawImage(linkLayer(), 0, 0, width, height);
  for (const layer of layers.filter((each) => each.on && each.ends)) {
    const ends = everyone.flatMap((node) => layer.ends(node, round).flatMap((other) => [node, other]));
    drawLines(pen, ends, layer.colour, layer.width, layer.bend);
  }
  if (isOn("Active links")) {
    const ends = broadcasts.flatMap((node) => neighbors[node].flatMap((other) => [node, other]));
    drawLines(pen, ends.concat(sends), "active", 2.2);
  }

  for (const layer of layers.filter((each) => each.on && each.fault)) {
    drawFaults(pen, (faultsIn.get(round) ?? []).filter((fault) => fault.kind === layer.fault), layer);
  }

  const blank = themed("blank");
  pen.strokeStyle = themed("paper");
  pen.lineWidth = 0.8;
  for (const node of everyone) {
    const value = valueAt(view.field, node, round) ?? null;
    pen.fillStyle = value === null ? blank : view.scale.colour(value);
    circle(pen, node, radius);
    pen.fill();
    if (radius > 3) pen.stroke();
  }
  if (isOn("Active links") && radius > 3) {
    drawRings(pen, [...broadcasts, ...sends.filter((_, i) => i % 2 === 0)], radius + 0.5, "active", 1.5);
  }
  if (isOn("Centers")) {
    drawRings(pen, everyone.filter((node) => valueAt("center", node, round)), radius + 3, "ink", 1.5);
  }
  if (isOn("Byzantine")) drawRings(pen, byzantine.keys(), radius + 3, "replace", 2.5);
  if (isOn("Crashed")) drawCrosses(pen, [...crashedIn.keys()].filter((node) => crashedIn.get(node) <= round), radius + 2);
  if (nodeCount <= 60) everyone.forEach((node) => drawLabel(pen, node, network.names[node].slice(0, 30), radius));
  else if (isShortestPaths) drawLabel(pen, network.source, "source", radius + 2);
  if (view.selected !== null) drawRings(pen, [view.selected], radius + 6, "ink", 3);
}

function nodeAt(event) {
  let [nearest, least] = [null, 14];
  for (let node = 0; node < nodeCount; node++) {
    const distance = Math.hypot(screenX[node] - event.offsetX, screenY[node] - event.offsetY);
    if (distance < least) [nearest, least] = [node, distance];
  }
  return nearest;
}

// The point (x, y), measured from the middle of the map, stays where it is.
function zoomBy(factor, x = 0, y = 0) {
  const zoom = Math.max(0.5, Math.min(2000, camera.zoom * factor));
  camera.x = x + ((camera.x - x) * zoom) / camera.zoom;
  camera.y = y + ((camera.y - y) * zoom) / camera.zoom;
  camera.zoom = zoom;
  redraw();
}

function fitMap() {
  Object.assign(camera, { zoom: 1, x: 0, y: 0 });
  redraw();
}

let drag = null;
map.addEventListener("pointerdown", (event) => {
  drag = { x: event.clientX - camera.x, y: event.clientY - camera.y, from: [event.clientX, event.clientY], moved: false };
  map.setPointerCapture(event.pointerId);
});
map.addEventListener("pointermove", (event) => {
  const node = drag ? null : nodeAt(event);
  const tip = byId("tip");
  tip.hidden = node === null;
  if (node !== null) {
    const value = valueAt(view.field, node, frames[view.frame].round);
    tip.textContent = network.names[node] + (value === undefined ? "" : ` · ${view.field} ${show(value)}`);
    tip.style.left = `${Math.min(event.offsetX + 12, map.clientWidth - tip.offsetWidth)}px`;
    tip.style.top = `${Math.min(event.offsetY + 12, map.clientHeight - tip.offsetHeight)}px`;
  }
  if (drag && (drag.moved ||= Math.hypot(event.clientX - drag.from[0], event.clientY - drag.from[1]) > 4)) {
    Object.assign(camera, { x: event.clientX - drag.x, y: event.clientY - drag.y });
    redraw();
  }
});
map.addEventListener("pointerup", (event) => {
  if (drag && !drag.moved) select(nodeAt(event));
  drag = null;
});
map.addEventListener("pointercancel", () => (drag = null));
map.addEventListener("pointerleave", () => (byId("tip").hidden = true));
map.addEventListener("wheel", (event) => {
  event.preventDefault();
  zoomBy(event.deltaY < 0 ? 1.2 : 1 / 1.2, event.offsetX - map.clientWidth / 2, event.offsetY - map.clientHeight / 2);
}, { passive: false });
