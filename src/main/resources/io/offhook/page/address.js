// The view, the period and the filters live in the address alone, so Back, reload and links all work.

import { html } from './lit-html.js';

/** @typedef {Record<string, string>} Place The address's parameters. */

/** @returns {Place} */
export const here = () => ({ view: 'overview', ...Object.fromEntries(new URLSearchParams(location.search)) });

/** @param {Record<string, unknown>} values Those that are blank are left out. */
export const queryString = values =>
  new URLSearchParams(Object.entries(values).flatMap(([name, value]) => (`${value ?? ''}` === '' ? [] : [[name, `${value}`]]))).toString();

/** @param {Record<string, unknown>} place */
export function go(place) {
  history.pushState(null, '', `?${queryString(place)}`);
  dispatchEvent(new Event('popstate'));
}

/**
 * @param {unknown} text
 * @param {Record<string, unknown>} place
 */
export function link(text, place, isCurrent = false) {
  const follow = (/** @type {MouseEvent} */ event) => {
    if (!event.ctrlKey && !event.metaKey && !event.shiftKey) {
      event.preventDefault();
      go(place);
    }
  };
  return html`<a href="?${queryString(place)}" aria-current=${isCurrent} @click=${follow}>${text}</a>`;
}

/**
 * Another view of the same period.
 * @param {string} view
 */
export const inView = (view, filters = {}) => ({ view, period: here().period, ...filters });
