/**
 * The core across machines, on Kafka Streams.
 *
 * <p>Read {@link io.offhook.runtime.cluster.ClusterNode} first.
 */
package io.offhook.runtime.cluster;
