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

/** Builds a sentence from a template. Each value is isolated, so that right-to-left text cannot reorder the rest. */
const phrase = (texts, ...values) => element('span', {},
  ...texts.flatMap((text, index) => [text, index < values.length && element('bdi', {}, values[index])]));

/**
 * Gives a node these children by changing only what differs, so that a refresh keeps the keyboard's focus and a text
 * selection, and a screen reader repeats nothing. A child with a data-id never turns into one with another.
 */
function setChildren(node, ...children) {
  patchChildren(node, fill(node.cloneNode(), {}, children));
}

const setText = (id, text) => setChildren(byId(id), text);

function patchChildren(node, model) {
  const spare = [...node.childNodes];
  const wanted = [...model.childNodes].map(child => {
    const index = spare.findIndex(old => old.nodeName === child.nodeName && old.dataset?.id === child.dataset?.id);
    return index < 0 ? child : patch(spare.splice(index, 1)[0], child);
  });
  spare.forEach(child => child.remove());
  wanted.forEach((child, index) => {
    if (node.childNodes[index] !== child) {
      node.insertBefore(child, node.childNodes[index] ?? null);
    }
  });
}

function patch(node, model) {
  if (node.isEqualNode(model)) {
    return node;
  }
  if (node.nodeType === Node.TEXT_NODE) {
    node.data = model.data;
    return node;
  }
  node.getAttributeNames().filter(name => !model.hasAttribute(name)).forEach(name => node.removeAttribute(name));
  for (const {name, value} of model.attributes) {
    if (name === 'style') {
      // The page's security policy forbids setting this attribute as text.
      node.style.cssText = value;
    } else {
      node.setAttribute(name, value);
    }
  }
  patchChildren(node, model);
  return node;
}

/** Not the disabled attribute: a button that has it loses the keyboard's focus. */
const setDisabled = (button, disabled) => button.setAttribute('aria-disabled', disabled);

/** One term and its description in a list of facts, or nothing if there is no description. */
const fact = (term, ...description) => description.some(Boolean)
  && element('div', {}, element('dt', {}, term), element('dd', {}, ...description));

function bar(share) {
  const filled = element('span');
  filled.style.width = `${100 * Math.min(1, share)}%`;
  return element('span', {class: 'bar', 'aria-hidden': true}, filled);
}
