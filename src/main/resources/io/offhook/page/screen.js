// The whole page is one template, drawn again whenever anything changes. lit-html then touches only the nodes that differ, so
// focus and half-typed text stay. It also puts every value in as text, never as markup.

import { render } from './lit-html.js';

/** @typedef {Record<string, any>} Row A row of a report, or another object from the server. */

/** @type {() => unknown} */
let template = () => '';

/** The outcome of the last act. */
export const message = { text: '', isBad: false };

export function redraw() {
  render(template(), document.body);
}

/** @param {() => unknown} page */
export function show(page) {
  template = page;
  redraw();
}

/** @param {string} text */
export function say(text, isBad = false) {
  Object.assign(message, { text, isBad });
  redraw();
}

/** @param {unknown} failure */
export const describe = failure => (failure instanceof Error ? failure.message : String(failure));

/**
 * A form's submit handler.
 * @param {(fields: Record<string, string>) => unknown} action
 */
export const submitting = action => (/** @type {SubmitEvent} */ event) => {
  event.preventDefault();
  const fields = [...new FormData(/** @type {HTMLFormElement} */ (event.target))];
  action(Object.fromEntries(fields.map(([name, value]) => [name, String(value).trim()])));
};

/**
 * A file input's change handler. The input is cleared, so that the same file can be chosen again.
 * @param {(files: File[]) => unknown} action
 */
export const choosingFiles = action => (/** @type {Event} */ event) => {
  const input = /** @type {HTMLInputElement} */ (event.target);
  const files = [...(input.files ?? [])];
  input.value = '';
  action(files);
};
