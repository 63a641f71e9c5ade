// How every act goes: show what it would touch, do just that, and say what came of it.

import { call, Refusal, save, signIn } from './api.js';
import { catchUp, server } from './books.js';
import { ask } from './dialog.js';
import { counted, money, number, sentence, total } from './format.js';
import { html } from './lit-html.js';
import { describe, say } from './screen.js';
import { sums, table } from './table.js';

/** @typedef {import('./screen.js').Row} Row */
/** @typedef {import('./books.js').Status} Status */

export const NOTE = { label: 'Why, for the history' };

const ACT_SECONDS = 3600;

/** The user chose not to go on. */
export class Declined extends Error {}

/** @type {Promise<void> | undefined} */
let running;

/**
 * Runs one piece of work at a time, so that a double click acts once.
 * @param {() => Promise<string>} work gives a sentence that says what changed
 */
export async function perform(work) {
  if (running) {
    say('Nothing more was started, since your last request is still being worked on…');
    return;
  }
  running = run(work);
  await running;
  running = undefined;
  await catchUp();
}

/**
 * For work that must not be dropped, such as sending a file.
 * @param {() => Promise<string>} work
 */
export async function performInTurn(work) {
  while (running) {
    await running;
  }
  await perform(work);
}

/** @param {() => Promise<string>} work */
async function run(work) {
  say('Working…');
  try {
    say(await work());
  } catch (failure) {
    say(failure instanceof Declined ? 'Nothing was done.' : sentence(describe(failure)), !(failure instanceof Declined));
  }
}

/**
 * @param {string} text
 * @param {() => Promise<string>} work
 */
export const button = (text, work, disabled = false) =>
  html`<button type="button" ?disabled=${disabled} @click=${() => perform(work)}>${text}</button>`;

/**
 * @param {string} text
 * @param {Parameters<typeof save>} file
 */
export const download = (text, ...file) => button(text, () => save(...file).then(() => `Downloaded ${file[0]}.`));

/**
 * A request that needs a role. If the server wants a token for it, the user is asked for one.
 * @param {string} path
 * @param {Row} query
 * @param {import('./api.js').Options} options
 * @returns {Promise<any>}
 */
export async function authorized(path, query, { role = 'admin', method = 'POST', body } = {}) {
  try {
    return await call(`v1/${path}`, query, { role, method, body, seconds: ACT_SECONDS });
  } catch (failure) {
    if (!(failure instanceof Refusal) || (failure.status !== 401 && failure.status !== 403)) {
      throw failure;
    }
  }
  const field = { label: 'Token', type: 'password' };
  if (await ask({ title: `This needs a token with the ${role} role`, field, verb: 'Go on', check: typed => signIn(typed, role) }) === null) {
    throw new Declined();
  }
  return authorized(path, query, { role, method, body });
}

/**
 * Changes the books. A failure says whether anything may have been done.
 * @param {Parameters<typeof authorized>} request
 */
export const change = (...request) => authorized(...request).catch(failure => {
  if (failure instanceof Declined) {
    throw failure;
  }
  throw new Error(failure instanceof Refusal && failure.status < 500
    ? `Nothing was done: ${failure.message}`
    : `${describe(failure)}, so this may or may not have been done. See History before you try again`);
});

/**
 * Works out what an act would do, and asks the user. The server refuses the act if another has come in the meantime.
 * @template T
 * @param {() => Promise<T>} preview
 * @param {(previewed: T) => import('./dialog.js').Question} question
 * @returns {Promise<{ previewed: T, typed: string, acts: string }>}
 */
export async function confirm(preview, question) {
  /** @type {Status} */
  const before = await call('v1/status');
  const previewed = await preview();
  const asked = question(previewed);
  await catchUp();
  const content = () => html`${asked.content?.()}
    ${server.status?.revision === before.revision ? '' : html`<p class="warning">The books may have changed since this was worked out.</p>`}`;
  say('');
  const typed = await ask({ ...asked, content });
  if (typed === null) {
    throw new Declined();
  }
  say('Working…');
  return { previewed, typed, acts: before.acts };
}

/**
 * A correction is tried first, and done only once the user has seen how the bills would change.
 * @param {{ title: string, verb: string, done: string, path: string, query?: Row, touches?: unknown }} correction
 */
export async function correct({ title, verb, done, path, query = {}, touches = '' }) {
  const { typed, acts } = await confirm(() => authorized(path, { ...query, dry_run: true }), ({ changes }) => ({
    title,
    verb,
    field: { label: 'Why? Statements give this as the reason' },
    content: () => html`${touches}<h3>Changes to the bills</h3>
      ${table(['period', 'carrier', 'minutes', 'amount'], changes, { totals: sums(changes, ['minutes', 'amount']), none: 'No minutes or amounts would change.' })}`,
  }));
  const { changes } = await change(path, { ...query, note: typed, acts });
  return changes.length
    ? `${done} ${counted(changes.length, 'bill')} changed, by ${number(total(changes, 'minutes'))} minutes and ${money(total(changes, 'amount'))} in all.`
    : `${done} No minutes or amounts changed.`;
}
