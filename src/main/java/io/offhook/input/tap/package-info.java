/**
 * What a capture says that its tap heard, and passed over.
 *
 * <p>Read {@link io.offhook.input.tap.TapReport} first.
 */
package io.offhook.input.tap;
