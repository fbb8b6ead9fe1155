// A chart's values. The pointer brings up the nearest, the arrow keys walk through them, and a click or
// Enter opens what lies behind one. On a touch screen the first tap shows it, and the second opens it.

const tip = make("div", { className: "tip", role: "status", hidden: true });
const spot = make("div", { className: "spot", hidden: true });
const hideTip = () => { tip.hidden = spot.hidden = true; };

// A point is its place, its text and any address.
function addTips(chart, points = null) {
  let current = -1, wasShown = false;
  const all = () => (points ??= JSON.parse(chart.dataset.tips));

  function show(at) {
    current = at;
    const [x, y, , address] = all()[at], place = new DOMPoint(x, y).matrixTransform(chart.getScreenCTM());
    const here = all().filter((each) => each[0] === x && each[1] === y).map((each) => each[2]);
    tip.textContent = here.slice(0, 4).join("; ") + (here.length > 4 ? "; \u2026" : "");
    chart.style.cursor = address ? "pointer" : "";
    tip.hidden = spot.hidden = false;
    tip.style.left = "0";
    const rightmost = document.documentElement.clientWidth - tip.offsetWidth - 4;
    const left = Math.max(4, Math.min(place.x - tip.offsetWidth / 2, rightmost));
    Object.assign(tip.style, { left: `${left + scrollX}px`, top: `${place.y + scrollY - tip.offsetHeight - 10}px` });
    Object.assign(spot.style, { left: `${place.x + scrollX}px`, top: `${place.y + scrollY}px` });
  }

  function point(event) {
    const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(chart.getScreenCTM().inverse());
    // A bar is meant wherever the pointer is along it, so height counts only among close neighbours.
    const distances = all().map((each) => Math.hypot(each[0] - x, (each[1] - y) / 16));
    show(distances.indexOf(Math.min(...distances)));
  }

  function open() {
    const address = all()[current]?.[3];
    if (address) go(address);
  }

  chart.tabIndex = 0;
  chart.addEventListener("pointermove", (event) => event.pointerType === "touch" || point(event));
  chart.addEventListener("pointerdown", (event) => {
    const before = tip.hidden ? -1 : current;
    point(event);
    wasShown = event.pointerType !== "touch" || before === current;
  });
  chart.addEventListener("click", () => wasShown && open());
  chart.addEventListener("pointerleave", (event) => event.pointerType === "touch" || hideTip());
  chart.addEventListener("blur", hideTip);
  chart.addEventListener("keydown", (event) => {
    if (event.key === "Enter") open();
    const step = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    const from = current < 0 && step < 0 ? all().length : current;
    show(Math.max(0, Math.min(from + step, all().length - 1)));
  });
}
