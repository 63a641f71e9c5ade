/**
 * The commands that call a running server's routes.
 *
 * <p>Read {@link io.offhook.cli.client.RouteCommands} first.
 */
package io.offhook.cli.client;
