/* exported el, fill, byId */
// The one way that nodes are made. A string always becomes text, so no name in a result can become markup.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number | false>} attributes One that is false is left out.
 * @param {Content[]} content
 */
function el(tag, attributes = {}, ...content) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== false) element.setAttribute(name, String(value));
  }
  appendContent(element, content);
  return element;
}

/** @param {Element} element @param {Content} content */
function fill(element, content) {
  element.replaceChildren();
  appendContent(element, content);
}

/** @param {Element} element @param {Content} content */
function appendContent(element, content) {
  if (Array.isArray(content)) content.forEach((item) => appendContent(element, item));
  else if (content) element.append(content);
}

/**
 * An element of page.html.
 * @param {string} id
 */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}
