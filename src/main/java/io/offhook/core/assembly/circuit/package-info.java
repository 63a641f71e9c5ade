/**
 * How circuits and the events that wait on them are kept, in memory and in the store.
 *
 * <p>Read {@link io.offhook.core.assembly.circuit.Circuits} first.
 */
package io.offhook.core.assembly.circuit;
