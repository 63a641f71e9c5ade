/**
 * The journal's entries, and their stored form.
 *
 * <p>Read {@link io.offhook.core.entry.Entry} first.
 */
package io.offhook.core.entry;
