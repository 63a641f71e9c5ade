/**
 * The records that circuits hold until their calls end.
 *
 * <p>Read {@link io.offhook.core.assembly.held.PendingRecords} first.
 */
package io.offhook.core.assembly.held;
