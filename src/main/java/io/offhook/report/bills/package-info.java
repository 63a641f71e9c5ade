/**
 * Reports of what is billed, and why.
 *
 * <p>Read {@link io.offhook.report.bills.Reports} first.
 */
package io.offhook.report.bills;
