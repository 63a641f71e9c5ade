/**
 * Reports, explanations and statements, read from the books.
 *
 * <p>Read {@link io.offhook.report.bills.Reports} first.
 */
package io.offhook.report;
