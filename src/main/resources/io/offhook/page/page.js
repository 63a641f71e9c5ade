// The frame around every view: the server's health, the tokens in use, the period, and how fresh the figures are.

import { perform } from './acts.js';
import { go, here, inView, link, queryString } from './address.js';
import { signIn } from './api.js';
import { catchUp, figures, isSameSubject, server, watch } from './books.js';
import { calls } from './calls.js';
import { closing } from './closing.js';
import { decline, dialog } from './dialog.js';
import { counted, localTime } from './format.js';
import { history } from './history.js';
import { html } from './lit-html.js';
import { forgetSent, loads, send } from './loads.js';
import { overview } from './overview.js';
import { message, say, show, submitting } from './screen.js';
import { suspense } from './suspense.js';
import { forgetAll, holders } from './tokens.js';
import { usage } from './usage.js';

/** @typedef {import('./books.js').Figures} Figures */

/** @type {Record<string, import('./books.js').View>} */
const VIEWS = { overview, loads, suspense, usage, calls, closing, history };

function health() {
  const text = server.trouble || (server.status || server.needsToken ? 'ready' : 'connecting');
  const kind = server.trouble ? 'bad' : text === 'ready' && !server.warnings.length ? 'good' : 'warning';
  return html`<span id="status" role="status" class=${kind}>${[text, ...server.warnings].join('; ')}</span>`;
}

function signOut() {
  forgetAll();
  forgetSent();
  say('Signed out.');
  void catchUp();
}

const whoIsIn = () => holders().length === 0 ? '' : html`<span id="holders">
  ${holders().map(({ name, role }) => (name === role ? `${role} token` : `${name} (${role})`)).join(', ')}
  <button @click=${signOut}>Sign out</button></span>`;

const signInForm = () => html`<form id="sign-in" @submit=${submitting(({ token }) => perform(() => signIn(token, 'read').then(() => '')))}>
  <label>This server needs a read or admin token <input name="token" type="password" autocomplete="off" required></label>
  <button>Sign in</button>
</form>`;

/** @param {Figures} shown */
function periodChooser({ place, status: { periods } }) {
  const current = periods.find(each => each.period === place.period);
  const choose = (/** @type {Event} */ event) => go({ ...place, period: /** @type {HTMLSelectElement} */ (event.target).value, page: '', day: '' });
  return place.period && html`<p id="period">
    ${current ? html`<b>${current.first_day} to ${current.last_day}</b> <span class="mark" data-mark=${current.status}>${current.status}</span>`
      : html`<b class="warning">${place.period} has no usage.</b>`}
    <label>Period <select @change=${choose}>
      ${(current ? periods : [...periods, { period: place.period }]).toReversed().map(({ period }) =>
        html`<option value=${period} .selected=${period === place.period}>${period}</option>`)}
    </select></label></p>`;
}

/**
 * Why the figures may be stale; empty if they are not.
 * @param {Figures} shown
 */
function staleness({ place, status }) {
  const now = server.status;
  if (!now) {
    return 'The server cannot confirm them.';
  }
  if (now.acts !== status.acts || queryString(place) !== queryString(here())) {
    return 'New ones are on their way.';
  }
  const arrived = now.balance.read - status.balance.read;
  return now.revision === status.revision ? '' : arrived > 0 ? `${counted(arrived, 'record')} came since.` : 'The books have changed since.';
}

function main() {
  const { view: name } = here();
  if (!Object.hasOwn(VIEWS, name)) {
    return html`<main><section><p class="bad">There is no view called ${name}.</p></section></main>`;
  }
  if (!figures || !isSameSubject(figures.place, here())) {
    return html`<main><p class="faint">Waiting for the server…</p></main>`;
  }
  const stale = staleness(figures);
  const unknown = Object.keys(here()).filter(filter => !['view', 'period', 'page', ...VIEWS[name].filters].includes(filter));
  return html`<div class="bar">${VIEWS[name].hasPeriod ? periodChooser(figures) : ''}
      <p id="as-of" class=${stale ? 'warning' : 'faint'}>${stale ? `These figures are from ${localTime(figures.at)}. ${stale}` : ''}</p></div>
    ${unknown.map(filter => html`<p class="bad">This view has no filter called ${filter}, so that has not been applied.</p>`)}
    <main class=${stale ? 'stale' : ''} aria-busy=${!figures.complete}>${VIEWS[name].draw(figures.reports, figures.place, figures.status)}</main>`;
}

show(() => html`
  <header>
    <h1>Offhook</h1>
    <nav aria-label="Views">${Object.entries(VIEWS).map(([name, { title }]) => link(title, inView(name), here().view === name))}</nav>
    ${health()} ${whoIsIn()}
  </header>
  ${server.needsToken ? signInForm() : main()}
  ${dialog()}
  <p id="message" role="status" class=${message.isBad ? 'bad' : ''} ?hidden=${!message.text}>
    ${message.text} <button @click=${() => say('')}>Dismiss</button></p>`);

// The books must hear of a new address before anything is drawn. Otherwise the view is taken down for a moment, and loses its focus.
void watch(VIEWS);
addEventListener('popstate', () => {
  decline();
  say(message.text.endsWith('…') ? message.text : '');
});
addEventListener('dragover', event => event.preventDefault());
addEventListener('drop', event => {
  const files = [...(event.dataTransfer?.files ?? [])];
  // A file that is dropped on the comparison must not be billed.
  if (files.length && !(event.target instanceof Element && event.target.matches('#compare input'))) {
    event.preventDefault();
    if (here().view === 'calls') {
      say('Nothing was done. To compare a file, choose it under Compare. To bill it, drop it on Loads.', true);
    } else {
      go(inView('loads'));
      void send(files);
    }
  }
});
