// Elements are built from nodes and never from markup, so users' names stay text.

export const byId = (id) => document.getElementById(id);

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

export const html = (tag, attributes = {}, ...children) =>
  filled(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

/** Set an element's text, and hide it while there is none. */
export function say(id, text) {
  byId(id).textContent = text;
  byId(id).hidden = !text;
}

export const short = (number) => String(Number(number.toPrecision(4)));
export const sentence = (text) => text[0].toUpperCase() + text.slice(1);
export const degrees = (angle) => (angle * 180) / Math.PI;
export const radians = (angle) => (angle * Math.PI) / 180;
