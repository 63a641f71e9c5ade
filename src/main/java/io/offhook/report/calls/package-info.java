/**
 * Finding a call again, whatever became of it.
 *
 * <p>Read {@link io.offhook.report.calls.CallSearch} first.
 */
package io.offhook.report.calls;
