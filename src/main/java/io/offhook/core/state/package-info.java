/**
 * The store's keys, their generations, and what every shard knows alike.
 *
 * <p>Read {@link io.offhook.core.state.KeyKind} first.
 */
package io.offhook.core.state;
