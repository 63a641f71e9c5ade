/**
 * The state machine: it applies the entries of a set of end offices.
 *
 * <p>Read {@link io.offhook.core.shard.Shard} first.
 */
package io.offhook.core.shard;
