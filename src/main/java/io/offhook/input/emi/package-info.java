/**
 * EMI category 11.
 *
 * <p>Read {@link io.offhook.input.emi.EmiDecoder} first.
 */
package io.offhook.input.emi;
