/**
 * The journal, on Chronicle Queue.
 *
 * <p>Read {@link io.offhook.runtime.journal.JournalWriter} first.
 */
package io.offhook.runtime.journal;
