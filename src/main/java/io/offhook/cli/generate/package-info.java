/**
 * Made-up traffic, with totals that are worked out apart from the core.
 *
 * <p>Read {@link io.offhook.cli.generate.Generator} first.
 */
package io.offhook.cli.generate;
