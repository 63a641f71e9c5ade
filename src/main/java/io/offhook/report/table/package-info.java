/**
 * A table of rows, and how it is written.
 *
 * <p>Read {@link io.offhook.report.table.Report} first.
 */
package io.offhook.report.table;
