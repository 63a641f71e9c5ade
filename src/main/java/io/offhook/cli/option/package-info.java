/**
 * The options and arguments that several commands share.
 *
 * <p>Read {@link io.offhook.cli.option.ConfigOption} first.
 */
package io.offhook.cli.option;
