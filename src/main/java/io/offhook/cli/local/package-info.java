/**
 * The commands that stand alone.
 *
 * <p>Read {@link io.offhook.cli.local.MediateCommand} first.
 */
package io.offhook.cli.local;
