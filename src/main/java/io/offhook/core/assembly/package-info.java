/**
 * The machine that makes calls of supervision events, in three layers: {@code held} keeps the records that wait, {@code circuit} the
 * state of each circuit, and {@code supervision} has the rules.
 *
 * <p>Read {@link io.offhook.core.assembly.supervision.Switchboard} first: the rest of the core goes through it.
 */
package io.offhook.core.assembly;
