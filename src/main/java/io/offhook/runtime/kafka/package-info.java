/**
 * Kafka as one node's feed, and as the output of usage.
 *
 * <p>Read {@link io.offhook.runtime.kafka.KafkaFeed} first.
 */
package io.offhook.runtime.kafka;
