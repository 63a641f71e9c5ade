/**
 * What Prometheus scrapes.
 *
 * <p>Read {@link io.offhook.server.metrics.ServerMetrics} first.
 */
package io.offhook.server.metrics;
