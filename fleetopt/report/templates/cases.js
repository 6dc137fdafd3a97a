// A sweep's linked views: a drag along an axis or a click in the key selects cases, in both views and in the table.
"use strict";

const AXIS_REACH = 24; // pixels
const SHORTEST_DRAG = 0.01; // of an axis

function linkCases(figure, { prefix, table, axes, groups, cases }) {
  const svg = figure.querySelector("svg");
  const part = (kind, index) => figure.querySelector(`[id="${prefix}-${kind}-${index}"]`);
  const add = (parent, tag, properties) => parent.appendChild(Object.assign(document.createElement(tag), properties));
  const heading = [...document.querySelectorAll("h2")].find((each) => each.textContent === table);
  const rows = [...heading.parentElement.querySelectorAll("tbody tr")];
  const ranges = new Map();
  const chosenGroups = new Set();

  figure.classList.add("linked");
  const readout = add(figure, "div", { className: "readout", hidden: true });
  const brushes = axes.x.map(() => add(figure, "div", { className: "brush", hidden: true }));
  const status = Object.assign(document.createElement("p"), { className: "selection" });
  figure.after(status);
  const count = add(status, "span", {});
  const reset = add(status, "button", { textContent: "Show all" });

  const isSelected = (each) =>
    (!chosenGroups.size || chosenGroups.has(each.group)) &&
    [...ranges].every(([axis, [low, high]]) => each.places[axis] !== null && each.places[axis] >= low && each.places[axis] <= high);

  function update() {
    const showsAll = !ranges.size && !chosenGroups.size;
    const selected = new Set(cases.filter(isSelected).map((each) => each.row));
    cases.forEach((each, index) => {
      for (const kind of ["line", "mark"]) part(kind, index).classList.toggle("dimmed", !selected.has(each.row));
    });
    rows.forEach((row, index) => row.classList.toggle("dimmed", !showsAll && !selected.has(index)));
    for (let group = 0; group < groups; group++) {
      part("key", group).classList.toggle("off", chosenGroups.size > 0 && !chosenGroups.has(group));
    }
    brushes.forEach((brush, axis) => {
      brush.hidden = !ranges.has(axis);
      if (brush.hidden) return;
      const [low, high] = ranges.get(axis).map((place) => 100 * (axes.bottom + place * (axes.top - axes.bottom)));
      Object.assign(brush.style, { left: `${100 * axes.x[axis]}%`, bottom: `${low}%`, height: `${high - low}%` });
    });
    count.textContent = showsAll
      ? "Drag along an axis, or click in the key, to select cases. Point at one to read it."
      : `${selected.size} of ${cases.length} cases are selected.`;
    status.classList.toggle("all", showsAll);
    reset.hidden = showsAll;
  }

  function placeOf(event) {
    const frame = svg.getBoundingClientRect();
    const up = 1 - (event.clientY - frame.top) / frame.height;
    const axis = axes.x.findIndex((x) => Math.abs(frame.left + x * frame.width - event.clientX) < AXIS_REACH);
    return { axis, place: (up - axes.bottom) / (axes.top - axes.bottom) };
  }

  let drag = null;
  svg.addEventListener("pointerdown", (event) => {
    const start = placeOf(event);
    if (start.axis < 0 || Math.abs(start.place - 0.5) > 0.6) return;
    drag = start;
    svg.setPointerCapture(event.pointerId);
    ranges.delete(start.axis);
    update();
  });
  svg.addEventListener("pointermove", (event) => {
    if (!drag) return;
    const place = Math.max(-0.05, Math.min(1.05, placeOf(event).place));
    if (Math.abs(place - drag.place) < SHORTEST_DRAG) return;
    ranges.set(drag.axis, [Math.min(place, drag.place), Math.max(place, drag.place)]);
    update();
  });
  svg.addEventListener("lostpointercapture", () => (drag = null));

  for (let group = 0; group < groups; group++) {
    part("key", group).classList.add("switch");
    part("key", group).addEventListener("click", () => {
      if (!chosenGroups.delete(group)) chosenGroups.add(group);
      update();
    });
  }
  reset.addEventListener("click", () => {
    ranges.clear();
    chosenGroups.clear();
    update();
  });

  cases.forEach((each, index) => {
    const point = (isPointed) => part("line", index).classList.toggle("pointed", isPointed);
    for (const source of [part("line", index), part("mark", index), rows[each.row]].filter(Boolean)) {
      source.addEventListener("pointerenter", (event) => {
        if (!isSelected(each)) return;
        point(true);
        if (!figure.contains(source)) return;
        const frame = figure.getBoundingClientRect();
        Object.assign(readout, { hidden: false, textContent: each.lines.join("\n") });
        readout.style.left = `${Math.min(event.clientX - frame.left + 14, frame.width - readout.offsetWidth)}px`;
        readout.style.top = `${Math.max(Math.min(event.clientY - frame.top + 14, frame.height - readout.offsetHeight), 0)}px`;
      });
      source.addEventListener("pointerleave", () => {
        point(false);
        readout.hidden = true;
      });
    }
  });
  update();
}

for (const element of document.querySelectorAll("script.probe")) {
  const data = JSON.parse(element.textContent);
  if (data.cases) linkCases(element.parentElement, data);
}
