/**
 * Text cut into chunks of whole lines, with the checks that need more than one record to decide.
 *
 * <p>Read {@link io.offhook.input.lines.TextFramer} first.
 */
package io.offhook.input.lines;
