// The page is whole without any of this. Only a report has views.

for (const table of document.querySelectorAll("table.list")) {
  if (table.tBodies.length) addControls(table);
}
document.querySelectorAll("svg[data-tips]").forEach((chart) => addTips(chart));
document.addEventListener("keydown", (event) => event.key === "Escape" && hideTip());
document.querySelector("main").append(tip, spot);
// On a phone the doubts stay folded, so that the verdict and the first action are on the first screen.
for (const doubt of document.querySelectorAll("details.warning")) doubt.open = !isPhone();
// A copy that was mailed or moved has no archive around it.
if (!/\/runs\/[^/]+\/report\.html$/.test(location.pathname)) {
  document.querySelectorAll(".in-archive").forEach((each) => each.remove());
}
if (document.getElementById("packed") && "DecompressionStream" in window) startViews();
