/**
 * Where every record stands: the balance, the loads and the suspended records.
 *
 * <p>Read {@link io.offhook.core.suspense.Suspense} first.
 */
package io.offhook.core.suspense;
