/**
 * How a circuit's events become calls: the reorder window, the rules of signalling, and doubts about the tap.
 *
 * <p>Read {@link io.offhook.core.assembly.supervision.CallAssembler} first.
 */
package io.offhook.core.assembly.supervision;
