/**
 * Chunks, and the calls, events and refusals that decoders make of them.
 *
 * <p>Read {@link io.offhook.input.record.RecordSink} first.
 */
package io.offhook.input.record;
