/**
 * Reads the text records that the first two releases journaled, by the rules of their time.
 *
 * <p>Read {@link io.offhook.input.earlier.EarlierDecoders} first.
 */
package io.offhook.input.earlier;
