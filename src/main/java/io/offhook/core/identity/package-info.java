/**
 * What tells a record from its copy.
 *
 * <p>Read {@link io.offhook.core.identity.Identity} first.
 */
package io.offhook.core.identity;
