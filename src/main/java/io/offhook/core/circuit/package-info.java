/**
 * How circuits and the events that wait on them are kept, in memory and in the store.
 *
 * <p>Read {@link io.offhook.core.circuit.Circuits} first.
 */
package io.offhook.core.circuit;
