// What is done during a month: loads, suspense, estimates and corrections.

import { act, download, get } from './api.js';
import { filters, paged } from './books.js';
import { $, ask, button, describe, element, fill, guarded, onSubmit, say, shown, table } from './view.js';

const CURES = [
  [/^unknown-(end-office|trunk-group|carrier)/, 'Add what is missing to the configuration, reload it, and recycle.'],
  [/^no-tariff/, 'Add an earlier version of the tariff, reload the configuration, and recycle.'],
  [/^(no-setup|no-release|late-event|glare)/, 'Send the missing events, and recycle.'],
  [/^(capture-gap|one-sided)/, 'Send the missing capture, and recycle.'],
  [/^too-many/, 'Raise max_open_calls, reload the configuration, and recycle.'],
  [/^unknown-layout/, 'Map or ignore this kind of record, reload the configuration, and recycle; or write it off.'],
  [/^conflict/, 'The earlier record stands. Write this one off, or withdraw the load that holds the wrong one.'],
  [/^too-old/, 'Its period no longer takes usage. Write it off.'],
  [/./, 'Send a mended record, and write this one off.'],
];
const NOTE = 'Why, for the history';

let reason = '';

async function load(files) {
  for (const file of files) {
    const result = await act('records', { source: file.name }, { role: 'send', body: file })
      .then(answer => element('li', {}, `${file.name}: ${describe(answer)}`),
        failure => element('li', { className: 'bad' }, 
          `${file.name} was ${failure.answer?.records ? 'taken in part' : 'refused'}: ${failure.message}`));
    $('#loaded').prepend(result);
  }
}

/** A correction is always tried first, and done only once the user has seen what it changes. */
async function correct(title, verb, path, query = {}) {
  const { changes } = await act(path, { ...query, dry_run: true });
  const content = changes.length ? ['It would change these bills:', table(Object.keys(changes[0]), changes)] : ['No bill would change.'];
  const note = await ask({ title, content, field: NOTE, verb });
  if (note !== null) {
    await act(path, { ...query, note });
    say('Done.');
  }
}

// Many suspended records have no period or carrier yet, so the filters do not narrow them.
async function showSuspense() {
  const [counts, records] = await Promise.all([get('suspense/counts'), get('suspense', { reason, limit: 10 })]);
  if (reason && !counts.some(count => count.reason === reason)) {
    reason = '';
    return showSuspense();
  }
  fill('#reasons', counts, () => counts.map(count => button(`${count.reason} ${shown(count.records)}`, () => {
    reason = reason === count.reason ? '' : count.reason;
    return showSuspense();
  }, { name: count.reason })));
  $('#reasons').childNodes.forEach(each => (each.ariaPressed = String(each.name === reason)));
  $('#cure').textContent = reason ? CURES.find(([reasons]) => reasons.test(reason))[1] : counts.length ? 'Choose a reason to see its cure.' : '';
  $('#recycle').disabled = !counts.length;
  $('#write-off').disabled = !reason;
  return fill('#suspense .rows', records, rows => table(['reason', 'source', 'position', 'message', 'record'], rows));
}

/** One row for each estimate, from its rows for each day and line. */
function summed(rows) {
  const sums = new Map();
  for (const { end_office, from, to, calls, seconds } of rows) {
    const sum = sums.get(end_office + from) ?? { calls: 0, seconds: 0 };
    sums.set(end_office + from, { end_office, from, to, calls: sum.calls + calls, seconds: sum.seconds + seconds });
  }
  return [...sums.values()].map(sum => ({ ...sum, minutes: Math.round(sum.seconds / 60) }));
}

const estimateTable = (rows, action) => table(['end_office', 'from', 'to', 'calls', 'minutes'], summed(rows), action);

async function withdrawEstimate({ end_office, from }) {
  const note = await ask({ title: `Withdraw the estimate for ${end_office} from ${from}?`, field: NOTE, verb: 'Withdraw' });
  if (note !== null) {
    await act('estimates', { end_office, from, note }, { method: 'DELETE' });
  }
}

export async function showMonth() {
  const withdrawal = row => (row.withdrawn || !row.read ? '' : button('Withdraw', () =>
    correct(`Withdraw ${row.source}? It can only be sent again, not put back.`, 'Withdraw', `loads/${row.load}/withdraw`)));
  await Promise.all([
    showSuspense(),
    paged('loads', {}, ['load', 'source', 'received_at', 'first_day', 'last_day', 'read', 'mediated', 'duplicate', 'suspended', 'withdrawn'], withdrawal),
    paged('history', {}, ['time', 'who', 'act', 'subject', 'note', 'outcome']),
    get('estimates', { period: filters.period, end_office: filters.end_office }).then(estimates =>
      fill('#estimates .rows', estimates, rows => estimateTable(rows, row => button('Withdraw', () => withdrawEstimate(row))))),
  ]);
}

$('#file').onchange = guarded(async event => {
  await load([...event.target.files]);
  event.target.value = '';
});
addEventListener('dragover', event => event.preventDefault());
addEventListener('drop', guarded(event => {
  event.preventDefault();
  $('#loads').scrollIntoView();
  return load([...event.dataTransfer.files]);
}));
$('#reload').onclick = guarded(async () => say(describe(await act('config/reload'))));
$('#recycle').onclick = guarded(async () => say(describe(await act('suspense/recycle', { reason }))));
$('#write-off').onclick = guarded(async () => {
  const chosen = reason;
  const note = await ask({ title: `Write off every ${chosen} record? They will never be billed.`, field: NOTE, verb: 'Write off' });
  if (note !== null) {
    say(describe(await act('suspense/write-off', { reason: chosen, note })));
  }
});
$('#suspense .download').onclick = guarded(() => download('suspense.csv', 'suspense', { reason, format: 'csv' }));
onSubmit('#estimates form', async days => {
  const content = [estimateTable(await get('estimates/proposal', days))];
  const note = await ask({ title: 'Bill this estimate?', content, field: NOTE, verb: 'Accept' });
  if (note !== null) {
    await act('estimates', { ...days, note });
  }
});
onSubmit('#corrections form', query => correct('Reprocess under the configuration in force?', 'Reprocess', 'reprocess', query));
