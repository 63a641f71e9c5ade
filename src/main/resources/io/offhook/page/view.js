// Elements, tables and questions. Whatever the server says goes in as text, never as markup.

export const $ = selector => document.querySelector(selector);

const drawn = new WeakMap();

export function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

export function say(text, isBad = false) {
  Object.assign($('#message'), { textContent: text, className: isBad ? 'bad' : '', hidden: !text });
}

/** Shows a failure and goes on, so that one bad request does not stop the page. */
export const guarded = work => async (...values) => {
  try {
    await work(...values);
  } catch (failure) {
    say(failure.message, true);
  }
};

export const button = (text, action, properties = {}) =>
  element('button', { type: 'button', onclick: guarded(action), ...properties }, text);

export const onSubmit = (selector, action) => ($(selector).onsubmit = guarded(event => {
  event.preventDefault();
  return action(Object.fromEntries(new FormData(event.target)));
}));

export const shown = (number, decimals = 0) =>
  number.toLocaleString('en-US', { minimumFractionDigits: decimals, maximumFractionDigits: 8 });

/** Counts and warnings, as the server answers an act. */
export const describe = answer => Object.entries(answer)
  .flatMap(([name, value]) => (Array.isArray(value) ? value : typeof value === 'object' ? `${name}: ${describe(value)}` : `${name.replace('_', ' ')} ${value}`))
  .join(', ');

/** A column's numbers all get the decimals of its longest, so that their points line up. */
function decimalsOf(column, rows) {
  const numbers = rows.map(row => row[column]).filter(value => typeof value === 'number');
  return numbers.length || column === 'amount'
    ? Math.max(column === 'amount' ? 2 : 0, ...numbers.map(value => shown(value).split('.')[1]?.length ?? 0))
    : undefined;
}

/** `action` gives the button for a row, if it has one. */
export function table(columns, rows, action) {
  const decimals = columns.map(column => decimalsOf(column, rows));
  const kinds = columns.map((column, i) => (decimals[i] === undefined ? column : 'number'));
  const labels = columns.map(column => column.replaceAll('_', ' '));
  const cell = (value, i) => {
    const text = typeof value === 'number' ? shown(value, decimals[i]) : value ?? (columns[i] === 'amount' ? 'unrated' : '');
    const node = element('td', { className: kinds[i] }, text);
    node.dataset.label = labels[i];
    return node;
  };
  const last = (tag, content) => (action ? [element(tag, { className: 'action' }, content ?? '')] : []);
  const head = element('tr', {}, ...labels.map((label, i) => element('th', { className: kinds[i] }, label)), ...last('td'));
  const body = rows.map(row => element('tr', {}, ...columns.map((column, i) => cell(row[column], i)), ...last('td', action?.(row))));
  return rows.length ? element('table', {}, element('thead', {}, head), element('tbody', {}, ...body)) : 'None.';
}

/** Draws only what has changed, so that a refresh leaves the keyboard's focus where it is. */
export function fill(selector, data, draw) {
  const text = JSON.stringify(data);
  if (drawn.get($(selector)) !== text) {
    drawn.set($(selector), text);
    $(selector).replaceChildren(...[draw(data)].flat());
  }
}

/** Gives what was typed in the field, which must not be empty if there is one; or null if the user declines. */
export function ask({ title, content = [], field, verb, secret = false }) {
  const dialog = $('#question');
  const input = $('#question input');
  $('#question h2').textContent = title;
  $('#question .rows').replaceChildren(...content);
  $('#question label span').textContent = field ?? '';
  $('#question label').hidden = !field;
  $('#question [value=yes]').textContent = verb;
  Object.assign(input, { value: '', required: Boolean(field), type: secret ? 'password' : 'text' });
  dialog.returnValue = '';
  dialog.showModal();
  (field ? input : $('#question .cancel')).focus();
  return new Promise(resolve => (dialog.onclose = () => resolve(dialog.returnValue === 'yes' ? input.value.trim() : null)));
}

$('#question .cancel').onclick = () => $('#question').close();
$('#message').onclick = () => say('');
