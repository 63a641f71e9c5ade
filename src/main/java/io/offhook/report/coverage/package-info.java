/**
 * Whether every trunk group has its usual calls on every day.
 *
 * <p>Read {@link io.offhook.report.coverage.Coverage} first.
 */
package io.offhook.report.coverage;
