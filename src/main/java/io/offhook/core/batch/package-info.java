/**
 * A chunk's records, decoded and measured into rows of primitives.
 *
 * <p>Read {@link io.offhook.core.batch.Batch} first.
 */
package io.offhook.core.batch;
