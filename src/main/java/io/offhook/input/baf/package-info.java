/**
 * Telcordia BAF.
 *
 * <p>Read {@link io.offhook.input.baf.BafDecoder} first.
 */
package io.offhook.input.baf;
