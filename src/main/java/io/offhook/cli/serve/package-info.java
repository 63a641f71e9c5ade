/**
 * The commands that run a server.
 *
 * <p>Read {@link io.offhook.cli.serve.ServeCommand} first.
 */
package io.offhook.cli.serve;
