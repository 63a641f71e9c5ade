/**
 * Retail long distance, priced call by call.
 *
 * <p>Read {@link io.offhook.core.toll.TollLedger} first.
 */
package io.offhook.core.toll;
