/**
 * Bytes to records. A stream is recognised and framed into chunks, and each format has a folder that decodes them.
 *
 * <p>Read {@link io.offhook.input.stream.RecordStream} first.
 */
package io.offhook.input;
