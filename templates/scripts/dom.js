// Building elements. A log's text only ever becomes a text node or a property, never markup.

// A property that the element does not have is set as an attribute. Children that are blank are left out.
function make(tag, properties = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(properties)) {
    if (name in element) element[name] = value;
    else element.setAttribute(name, value);
  }
  element.append(...present(children));
  return element;
}

function draw(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...present(children));
  return element;
}

const present = (children) => children.flat(Infinity).filter(Boolean);

// Filters with no value are left out. A blank one stays, since it selects what has no name.
function addressOf(view, filters = {}) {
  const given = Object.entries(filters).filter(([, value]) => value !== undefined && value !== null);
  return `#${view}?${new URLSearchParams(given)}`;
}

const link = (text, view, filters) => make("a", { href: addressOf(view, filters) }, make("bdi", {}, text));
const note = (text) => text && make("span", { className: "note" }, " ", text);
const heading = (text) => make("h1", { tabIndex: -1, className: "name" }, text);
const isPhone = () => matchMedia("(max-width: 44rem)").matches;

function titled(title, ...content) {
  return present(content).length > 0 && make("section", {}, make("h2", {}, title), content);
}
