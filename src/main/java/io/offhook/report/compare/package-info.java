/**
 * Matching two sets of call records.
 *
 * <p>Read {@link io.offhook.report.compare.Comparison} first.
 */
package io.offhook.report.compare;
