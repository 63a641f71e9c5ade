/**
 * Converting what earlier releases stored. No other package knows their formats.
 *
 * <p>Read {@link io.offhook.upgrade.Upgrade} first.
 */
package io.offhook.upgrade;
