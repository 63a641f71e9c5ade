/**
 * Events to calls: circuits, their reorder windows, and doubts about the tap.
 *
 * <p>Read {@link io.offhook.core.supervision.CallAssembler} first.
 */
package io.offhook.core.supervision;
