/**
 * The configuration directory, read and checked as a whole.
 *
 * <p>Read {@link io.offhook.config.Configuration} first.
 */
package io.offhook.config;
