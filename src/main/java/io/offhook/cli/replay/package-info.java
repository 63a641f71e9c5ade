/**
 * Sends records to a server, times it and checks its totals.
 *
 * <p>Read {@link io.offhook.cli.replay.Replayer} first.
 */
package io.offhook.cli.replay;
