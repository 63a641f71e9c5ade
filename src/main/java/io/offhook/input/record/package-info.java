/**
 * The calls, events and refusals that decoders make of chunks.
 *
 * <p>Read {@link io.offhook.input.record.RecordSink} first.
 */
package io.offhook.input.record;
