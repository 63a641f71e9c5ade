/**
 * One shard: the entries it is given, and the fate of each record.
 *
 * <p>Read {@link io.offhook.core.shard.Shard} first.
 */
package io.offhook.core.shard;
