/**
 * The deterministic state machine. It reads no clock, file or socket, and knows no engine.
 *
 * <p>Read {@link io.offhook.core.shard.Shard} first.
 */
package io.offhook.core;
