/**
 * End offices, trunk groups, factors and area codes.
 *
 * <p>Read {@link io.offhook.model.network.Network} first.
 */
package io.offhook.model.network;
