/**
 * Reads the text records that the first two releases journaled, by the rules of their time. It also marks
 * what is read today, so that a record which they billed is still known for a duplicate.
 *
 * <p>Read {@link io.offhook.input.earlier.EarlierDecoders} first.
 */
package io.offhook.input.earlier;
