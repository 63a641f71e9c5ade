/**
 * Reading the journal again as if a mistake had not been made.
 *
 * <p>Read {@link io.offhook.core.correction.CorrectedJournal} first.
 */
package io.offhook.core.correction;
