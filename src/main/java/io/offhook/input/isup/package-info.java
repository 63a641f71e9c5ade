/**
 * ISUP messages to supervision events.
 *
 * <p>Read {@link io.offhook.input.isup.IsupDecoder} first.
 */
package io.offhook.input.isup;
