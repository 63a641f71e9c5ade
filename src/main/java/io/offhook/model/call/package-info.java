/**
 * What a call is described by: its direction, carrier, numbers, traffic and times.
 *
 * <p>Read {@link io.offhook.model.call.PhoneNumber} first.
 */
package io.offhook.model.call;
