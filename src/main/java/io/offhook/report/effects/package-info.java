/**
 * What a correction, a reload or another configuration would change.
 *
 * <p>Read {@link io.offhook.report.effects.Changes} first.
 */
package io.offhook.report.effects;
