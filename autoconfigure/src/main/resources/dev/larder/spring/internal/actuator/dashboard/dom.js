// Building the page. A string only ever becomes a text node, so nothing from a cache can be markup.

const byId = id => document.getElementById(id);

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    node.setAttribute(name, value);
  }
  node.append(...children.filter(Boolean));
  return node;
}

const element = (tag, attributes = {}, ...children) =>
  fill(document.createElement(tag), attributes, children);

const shape = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

/** Leaves equal text alone, which keeps a selection and does not make a screen reader repeat it. */
function setText(id, text) {
  if (byId(id).textContent !== text) {
    byId(id).textContent = text;
  }
}

/** Likewise for a node's children. */
function setChildren(node, ...children) {
  const wanted = fill(node.cloneNode(), {}, children);
  if (!wanted.isEqualNode(node)) {
    node.replaceChildren(...wanted.childNodes);
  }
}

function bar(share) {
  const filled = element('span');
  filled.style.width = `${100 * Math.min(1, share)}%`;
  return element('span', {class: 'bar', 'aria-hidden': true}, filled);
}
