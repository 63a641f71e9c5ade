/**
 * What hosts the core: Vert.x, Chronicle Queue, RocksDB and Kafka.
 *
 * <p>Read {@link io.offhook.runtime.node.CoreHost} first.
 */
package io.offhook.runtime;
