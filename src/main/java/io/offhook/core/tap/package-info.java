/**
 * What the taps have heard over all captures, and so where they missed traffic.
 *
 * <p>Read {@link io.offhook.core.tap.LinkLog} first.
 */
package io.offhook.core.tap;
