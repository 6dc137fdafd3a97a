// Pointing at a map reads it out, and a click on its key switches a constraint's line.
"use strict";

const MAX_NAMED = 12;

function locate(ticks, share) {
  const value = ticks[0] + share * (ticks[ticks.length - 1] - ticks[0]);
  const index = Math.max(0, Math.min(ticks.length - 2, ticks.findLastIndex((tick) => tick <= value)));
  return [index, (value - ticks[index]) / (ticks[index + 1] - ticks[index])];
}

function describe(panel, across, up) {
  const [column, u] = locate(panel.x, across);
  const [row, v] = locate(panel.y, up);
  const width = panel.x.length;
  const nearest = (row + Math.round(v)) * width + column + Math.round(u);
  const read = (values) => {
    if (panel.verdicts) return values[nearest];
    const corners = [0, 1, width, width + 1].map((step) => values[row * width + column + step]);
    if (corners.includes(null)) return null;
    return (corners[0] * (1 - u) + corners[1] * u) * (1 - v) + (corners[2] * (1 - u) + corners[3] * u) * v;
  };
  const lines = panel.readings.map((reading) => {
    const value = read(reading.values);
    return `${reading.label}: ${value === null ? "none" : value.toLocaleString("en", { maximumSignificantDigits: 5 })}`;
  });
  if (panel.verdicts) return [...lines, panel.verdicts[nearest]];
  const broken = panel.constraints.filter((constraint) => read(constraint.margins) < 0);
  if (!broken.length) return [...lines, panel.met ?? "Feasible"];
  broken.sort((first, second) => read(first.margins) - read(second.margins));
  const worst = broken.filter((each) => !each.set || each === broken.find((other) => other.set === each.set));
  const named = worst.slice(0, MAX_NAMED).map((constraint) => `• ${constraint.label}`);
  return [...lines, "Breaks:", ...named, ...(worst.length > MAX_NAMED ? [`and ${worst.length - MAX_NAMED} more`] : [])];
}

function addReadout(figure, panels) {
  const readout = Object.assign(document.createElement("div"), { className: "readout", hidden: true });
  figure.append(readout);
  figure.addEventListener("pointerleave", () => (readout.hidden = true));
  figure.addEventListener("pointermove", (event) => {
    const frame = figure.querySelector("svg").getBoundingClientRect();
    const [left, top] = [event.clientX - frame.left, event.clientY - frame.top];
    const [x, y] = [left / frame.width, 1 - top / frame.height];
    const panel = panels.find(({ box }) => x >= box[0] && x <= box[2] && y >= box[1] && y <= box[3]);
    readout.hidden = !panel;
    if (!panel) return;
    const box = panel.box;
    readout.textContent = describe(panel, (x - box[0]) / (box[2] - box[0]), (y - box[1]) / (box[3] - box[1])).join("\n");
    readout.style.left = `${Math.min(left + 14, frame.width - readout.offsetWidth)}px`;
    readout.style.top = `${top + 14}px`;
  });
}

function addSwitch(figure, { key, line }) {
  const parts = (id) => figure.querySelectorAll(`[id="${id}"], [id^="${id}-"]`);
  let shown = true;
  for (const entry of parts(key)) {
    entry.classList.add("switch");
    entry.addEventListener("click", () => {
      shown = !shown;
      for (const part of parts(line)) part.style.display = shown ? "" : "none";
      for (const part of parts(key)) part.classList.toggle("off", !shown);
    });
  }
}

for (const data of document.querySelectorAll("script.probe")) {
  const { panels } = JSON.parse(data.textContent);
  if (!panels) continue;
  addReadout(data.parentElement, panels);
  for (const entry of panels.flatMap((panel) => panel.switches ?? [])) addSwitch(data.parentElement, entry);
}
