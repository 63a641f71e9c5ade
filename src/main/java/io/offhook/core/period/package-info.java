/**
 * Billing periods, which of them are closed, and sets of days.
 *
 * <p>Read {@link io.offhook.core.period.Periods} first.
 */
package io.offhook.core.period;
