// The one question that the page may be asking.

import { html } from './lit-html.js';
import { describe, redraw, submitting } from './screen.js';

/**
 * @typedef {object} Question
 * @property {string} title
 * @property {() => unknown} [content]
 * @property {string} [verb] what the button that agrees says; without one, there is nothing to agree to
 * @property {{ label: string, type?: string, value?: string }} [field]
 * @property {(typed: string) => Promise<unknown>} [check] if it fails, the question stays open and shows why
 */

/** @type {Question & { problem?: string, answer: (typed: string | null) => void } | undefined} */
let open;

/**
 * @param {Question} question
 * @returns {Promise<string | null>} what was typed in the field, or null if the user declines
 */
export function ask(question) {
  return new Promise(resolve => {
    const opener = /** @type {HTMLElement | null} */ (document.activeElement);
    open = {
      ...question,
      answer: typed => {
        open = undefined;
        redraw();
        opener?.focus();
        resolve(typed);
      },
    };
    redraw();
    document.querySelector('dialog')?.showModal();
  });
}

export const decline = () => open?.answer(null);

export function dialog() {
  if (!open) {
    return '';
  }
  const question = open;
  const { title, content, verb, field, check, problem, answer } = question;
  const agree = async (/** @type {Record<string, string>} */ { typed = '' }) => {
    try {
      await check?.(typed);
      answer(typed);
    } catch (failure) {
      question.problem = describe(failure);
      redraw();
    }
  };
  return html`<dialog aria-labelledby="question" @close=${() => answer(null)}><form @submit=${submitting(agree)}>
    <h2 id="question">${title}</h2>
    ${content?.()}
    ${field && html`<p><label>${field.label}
      <input name="typed" type=${field.type ?? 'text'} value=${field.value ?? ''} size="40" pattern=".*\\S.*" autocomplete="off" required autofocus>
    </label></p>`}
    <p class="bad" role="alert">${problem}</p>
    ${verb && html`<button class="agree">${verb}</button>`}
    <button type="button" ?autofocus=${!field} @click=${() => answer(null)}>${verb ? 'Cancel' : 'Close'}</button>
  </form></dialog>`;
}
