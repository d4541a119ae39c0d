// Shows the floor drawing, and reports a click on a machine, or where it was dropped. The server does the rest.

const GRID = 10; // A dropped machine's position is rounded to a tenth of a metre.
const CATCH = 0.3; // Within this share of its own size, a dragged machine is taken to be on another's place.

export default function ({ parentElement, data, setTriggerValue }) {
  const frame = parentElement.querySelector(".frame");
  const hint = parentElement.querySelector(".hint");
  frame.style.setProperty("--least", `${0.9 * data.width}px`);
  frame.classList.toggle("moga-stacked", data.width > 0);
  if (frame.drawing !== data.drawing || frame.isChanged) {
    frame.innerHTML = frame.drawing = data.drawing; // Ours, with every name escaped.
    frame.isChanged = false;
  }
  if (!data.names) return;

  const floor = frame.querySelector("svg.proposed");
  const pixels = Number(frame.firstElementChild.dataset.pixels);
  const machines = [...floor.querySelectorAll(".machine")];
  const nameOf = (machine) => data.names[machine.dataset.number];
  const placeOf = ({ dataset }) => ({ x: Number(dataset.x), y: Number(dataset.y) });
  const pointer = (event) => new DOMPoint(event.clientX, event.clientY).matrixTransform(floor.getScreenCTM().inverse());
  for (const machine of frame.querySelectorAll(".machine")) {
    machine.classList.toggle("chosen", nameOf(machine) === data.chosen);
  }
  floor.classList.add("editable");
  hint.textContent = data.hint;

  function landing(machine, x, y) {
    const { width, height } = machine.querySelector(".body").getBBox();
    const reach = (CATCH * Math.min(width, height)) / pixels;
    const places = floor.querySelectorAll(".machine:not(.fixed), .empty");
    const distance = (place) => Math.hypot(placeOf(place).x - x, placeOf(place).y - y);
    const near = [...places].find((place) => place !== machine && distance(place) < reach);
    if (!near) return { x: Math.round(x * GRID) / GRID, y: Math.round(y * GRID) / GRID };
    return { ...placeOf(near), other: near.matches(".machine") ? nameOf(near) : undefined };
  }

  function drag(machine, event) {
    const from = placeOf(machine);
    const now = pointer(event);
    const x = from.x + (now.x - floor.held.start.x) / pixels;
    const y = from.y - (now.y - floor.held.start.y) / pixels;
    const to = (floor.held.to = landing(machine, x, y));
    frame.isChanged = true;
    floor.append(machine); // On top of the others.
    machine.setAttribute("transform", `translate(${(to.x - from.x) * pixels} ${(from.y - to.y) * pixels})`);
    for (const each of machines) each.classList.toggle("chosen", each === machine);
    const where = to.other === undefined ? `to x ${to.x.toFixed(1)}, y ${to.y.toFixed(1)}` : `swaps with ${to.other}`;
    hint.textContent = `${nameOf(machine)} ${where}`;
  }

  // The drag is kept on the element, since a redraw of the page runs this function again.
  floor.onpointerdown = (event) => {
    const machine = event.target.closest(".machine");
    if (!machine || event.button) return;
    // A finger drags only the chosen machine, so that the page can still be scrolled.
    const canDrag = !machine.matches(".fixed") && (event.pointerType !== "touch" || machine.matches(".chosen"));
    floor.held = { machine, canDrag, start: pointer(event), x: event.clientX, y: event.clientY };
    floor.setPointerCapture(event.pointerId);
  };
  floor.onpointermove = (event) => {
    const { machine, canDrag, to, x, y } = floor.held ?? {};
    if (canDrag && (to || Math.hypot(event.clientX - x, event.clientY - y) > 4)) drag(machine, event);
  };
  floor.onpointerup = () => {
    const { machine, to } = floor.held ?? {};
    floor.held = undefined;
    if (machine) setTriggerValue("dropped", { machine: nameOf(machine), ...to });
  };
  floor.onpointercancel = () => {
    floor.held?.machine.removeAttribute("transform");
    floor.held = undefined;
  };
  if (!frame.holdsScroll) {
    const hold = (event) => frame.querySelector("svg.proposed").held?.canDrag && event.preventDefault();
    frame.addEventListener("touchmove", hold, { passive: false });
    frame.holdsScroll = true;
  }
}
