/**
 * Reports of loads and of suspended records.
 *
 * <p>Read {@link io.offhook.report.suspense.SuspenseReports} first.
 */
package io.offhook.report.suspense;
