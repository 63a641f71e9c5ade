/**
 * A call's time, and the line that it belongs on.
 *
 * <p>Read {@link io.offhook.core.measure.CallMeasurer} first.
 */
package io.offhook.core.measure;
