/**
 * Calls to the ledger: measuring, classifying and adding up time.
 *
 * <p>Read {@link io.offhook.core.usage.CallMeasurer} first.
 */
package io.offhook.core.usage;
