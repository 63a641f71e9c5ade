/**
 * A stream of unknown content: unpacked, recognised and handed to the framer of its format.
 *
 * <p>Read {@link io.offhook.input.stream.RecordStream} first.
 */
package io.offhook.input.stream;
