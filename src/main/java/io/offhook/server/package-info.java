/**
 * A whole server: a host, its feeds, its routes and its metrics.
 *
 * <p>Read {@link io.offhook.server.Server} first.
 */
package io.offhook.server;
