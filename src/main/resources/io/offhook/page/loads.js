// Sending files, taking them back, and reading them again.

import { authorized, button, change, correct, Declined, perform, performInTurn } from './acts.js';
import { Refusal } from './api.js';
import { read } from './books.js';
import { counted, number, sentence } from './format.js';
import { html } from './lit-html.js';
import { choosingFiles, describe, say, submitting } from './screen.js';
import { once, onePage, pagedTable, table } from './table.js';

/** @typedef {import('./screen.js').Row} Row */

/** These add up to the records read. */
const FATES = ['mediated', 'duplicate', 'ignored', 'suspended', 'written_off', 'pending', 'withdrawn'];

/** What came of each file that this tab has sent, the newest first. */
const sent = /** @type {{ text: string, isBad: boolean }[]} */ ([]);

export const forgetSent = () => sent.splice(0);

/** @param {Row} answer */
function fates(answer) {
  const counts = FATES.filter(fate => answer[fate]).map(fate => `${number(answer[fate])} ${fate.replace('_', ' ')}`);
  return [`${counted(answer.records, 'record')} taken${counts.length ? `: ${counts.join(', ')}` : ''}`, ...(answer.warnings ?? [])].map(sentence).join(' ');
}

/** @param {File} file */
async function sendOne(file) {
  try {
    const answer = await authorized('records', { source: file.name }, { role: 'send', body: file });
    return { text: `${file.name}: ${fates(answer)}`, isBad: false };
  } catch (failure) {
    if (failure instanceof Refusal) {
      const outcome = failure.answer.records ? `was cut short after ${counted(failure.answer.records, 'record')}` : 'was refused';
      return { text: `The file ${file.name} ${outcome}. ${sentence(failure.message)}`, isBad: true };
    }
    if (failure instanceof Declined) {
      throw failure;
    }
    return { text: `The file ${file.name} may have been taken in part: ${describe(failure)}. Send it again; no call is billed twice.`, isBad: true };
  }
}

/** @param {File[]} files */
export const send = files => performInTurn(async () => {
  let failed = 0;
  for (const file of files) {
    say(`Sending ${file.name}…`);
    sent.unshift(await sendOne(file));
    failed += Number(sent[0].isBad);
  }
  if (failed) {
    throw new Error(files.length === 1 ? sent[0].text : `${failed} of ${files.length} files were not taken whole`);
  }
  return files.length === 1 ? sent[0].text : `${counted(files.length, 'file')} taken.`;
});

/** @param {Row} load */
const withdrawal = load => load.read === (load.withdrawn ?? 0) ? '' : button('Withdraw…', () => correct({
  title: `Withdraw ${load.source}?`,
  touches: html`<p>It can be sent again, but not put back.</p>${table(['load', 'first_day', 'last_day', 'read', ...FATES], [load])}`,
  verb: 'Withdraw',
  done: `${load.source} is withdrawn.`,
  path: `loads/${load.load}/withdraw`,
  query: { again: load.withdrawn > 0, records: load.read },
}));

export const reloadButton = () => button('Reload the configuration', async () => {
  const { changed, changes, warnings } = await change('config/reload', {});
  return [changed ? `The configuration is reloaded: ${changes}` : 'Nothing changed: the files are as they were', ...warnings].map(sentence).join(' ');
});

/** @param {Record<string, string>} query */
const reprocess = query => perform(() => correct({
  title: `Reprocess ${query.end_office || 'every end office'} from ${query.from || 'the first open period'}?`,
  verb: 'Reprocess',
  done: 'The records have been read again.',
  path: 'reprocess',
  query,
}));

/** @type {import('./books.js').View} */
export const loads = {
  title: 'Loads',
  filters: [],
  reports: place => ({ list: () => read('loads', { newest_first: true, ...onePage(place) }) }),
  draw: ({ list }, place, { balance }) => html`
    <section id="loads">
      <h2>Loads <small>Each file, request or connection that has brought records.</small></h2>
      <label id="drop">Drop files anywhere on the page, or <input type="file" multiple @change=${choosingFiles(send)}></label>
      <ul id="sent">${sent.map(({ text, isBad }) => html`<li class=${isBad ? 'bad' : ''}>${text}</li>`)}</ul>
      ${once(list, rows => pagedTable(place, ['source', 'received_at', 'first_day', 'last_day', 'read', ...FATES], rows,
        { action: withdrawal, totals: { withdrawn: 0, ...balance } }))}
    </section>
    <section id="corrections">
      <h2>After mending the configuration</h2>
      <p>Reload it. Then reprocess the records that were read under the old one. ${reloadButton()}</p>
      <form @submit=${submitting(reprocess)}>
        <label>From period <input name="from" size="8" placeholder="YYYY-MM"></label>
        <label>End office <input name="end_office" size="14" placeholder="all"></label>
        <button>Reprocess…</button>
      </form>
    </section>`,
};
