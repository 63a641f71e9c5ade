/**
 * The sums of calls and time, by line and day.
 *
 * <p>Read {@link io.offhook.core.ledger.Ledger} first.
 */
package io.offhook.core.ledger;
