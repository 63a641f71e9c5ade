/**
 * The core on one machine: its verticles, its recovery and its upkeep.
 *
 * <p>Read {@link io.offhook.runtime.node.Pipeline} first.
 */
package io.offhook.runtime.node;
