// Who did what, and why.

import { download } from './acts.js';
import { read } from './books.js';
import { html } from './lit-html.js';
import { once, onePage, pagedTable } from './table.js';

/** @type {import('./books.js').View} */
export const history = {
  title: 'History',
  filters: [],
  reports: place => ({ acts: () => read('history', { newest_first: true, ...onePage(place) }) }),
  draw: ({ acts }, place) => html`<section id="history">
    <h2>History <span class="tools">${download('Download CSV', 'history.csv', 'v1/history', { format: 'csv' })}</span></h2>
    ${once(acts, rows => pagedTable(place, ['time', 'who', 'act', 'subject', 'note', 'outcome'], rows, { none: 'Nobody has done anything yet.' }))}
  </section>`,
};
