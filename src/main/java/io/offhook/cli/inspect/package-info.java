/**
 * What a file holds, and what the configuration lacks for it.
 *
 * <p>Read {@link io.offhook.cli.inspect.FileSummary} first.
 */
package io.offhook.cli.inspect;
