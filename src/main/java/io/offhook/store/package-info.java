/**
 * The sorted key-value interface through which the core keeps its state, and the packing of values.
 *
 * <p>Read {@link io.offhook.store.Store} first.
 */
package io.offhook.store;
