/**
 * Times and durations, as switches and people write them.
 *
 * <p>Read {@link io.offhook.input.time.TimeForms} first.
 */
package io.offhook.input.time;
