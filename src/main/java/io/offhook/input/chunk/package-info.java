/**
 * How bytes arrived: chunks of whole records, and where each record came from.
 *
 * <p>Read {@link io.offhook.input.chunk.Chunk} first.
 */
package io.offhook.input.chunk;
