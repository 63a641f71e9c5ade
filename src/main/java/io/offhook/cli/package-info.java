/**
 * The commands.
 *
 * <p>Read {@link io.offhook.cli.Main} first.
 */
package io.offhook.cli;
