/**
 * What every format builds on: framers, which cut a stream into chunks, and decoders.
 *
 * <p>Read {@link io.offhook.input.frame.Framer} first.
 */
package io.offhook.input.frame;
