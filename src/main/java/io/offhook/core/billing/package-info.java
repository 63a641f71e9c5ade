/**
 * The ledger to minutes and money: rounding, PIU, PVU and rates.
 *
 * <p>Read {@link io.offhook.core.billing.Biller} first.
 */
package io.offhook.core.billing;
