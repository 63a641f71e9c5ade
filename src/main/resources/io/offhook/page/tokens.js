// Tokens stay in this tab's session storage, and never go in an address or a cookie.

/** @typedef {'read' | 'send' | 'admin'} Role */
/** @typedef {{ token: string, name: string, role: Role }} Holder */

/** @returns {Holder[]} */
export const holders = () => JSON.parse(sessionStorage.getItem('holders') ?? '[]');

/** @param {Holder[]} all */
const keep = all => sessionStorage.setItem('holders', JSON.stringify(all));

/**
 * An administrator may also read.
 * @param {Role} role
 * @param {Role} needed
 */
export const allows = (role, needed) => role === needed || (role === 'admin' && needed === 'read');

/** @param {Role} role */
export const tokenFor = role => holders().find(holder => allows(holder.role, role))?.token;

/** @param {Holder} holder It replaces any other of its role. */
export const remember = holder => keep([...holders().filter(other => other.role !== holder.role), holder]);

/** @param {string} token */
export const forget = token => keep(holders().filter(holder => holder.token !== token));

export const forgetAll = () => keep([]);

/** @param {string} pasted Mail and chat programs add invisible characters, which no header can carry. */
export function cleaned(pasted) {
  const token = pasted.replace(/[\p{Cf}\p{Cc}]/gu, '').trim();
  if (/[^ -~]/.test(token)) {
    throw new Error('That token has a character which cannot be sent. Copy it again.');
  }
  return token;
}
