// Numbers, money and times, as people read them.

/** @typedef {import('./screen.js').Row} Row */

/** @type {Map<number, Intl.NumberFormat>} */
const formats = new Map();

/** @param {number} value */
export function number(value, decimals = 0) {
  const format = formats.get(decimals)
    ?? new Intl.NumberFormat('en-US', { minimumFractionDigits: decimals, maximumFractionDigits: decimals, signDisplay: 'negative' });
  formats.set(decimals, format);
  return format.format(value);
}

/** @param {number} dollars */
export const money = (dollars, decimals = 2) => number(dollars, decimals).replace(/^-?/, sign => `${sign}$`);

/**
 * @param {number} count
 * @param {string} noun
 */
export const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? '' : 's'}`;

/**
 * @param {Row[]} rows
 * @param {string} column
 */
export const total = (rows, column) => rows.reduce((sum, row) => sum + (row[column] ?? 0), 0);

/** @param {string | Date} time It is shown by the browser's own clock. */
export const localTime = time => new Date(time).toLocaleString('sv-SE');

/** @param {string} text If it starts with the name of a file, that keeps its case. */
export const sentence = text => text.replace(/^[a-z](?=[a-z]*[ ,])/, first => first.toUpperCase()) + (/[.?]$/.test(text) ? '' : '.');
