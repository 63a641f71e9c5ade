/**
 * The words of the trade: calls, the network and tariffs.
 *
 * <p>Read {@link io.offhook.model.network.TrunkGroup} first.
 */
package io.offhook.model;
