/**
 * Packet captures, peeled down to their ISUP messages, with the evidence of what the tap missed.
 *
 * <p>Read {@link io.offhook.input.capture.CaptureFramer} first.
 */
package io.offhook.input.capture;
