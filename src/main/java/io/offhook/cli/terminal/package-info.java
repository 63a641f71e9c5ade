/**
 * A command's output, progress and exit.
 *
 * <p>Read {@link io.offhook.cli.terminal.Terminal} first.
 */
package io.offhook.cli.terminal;
