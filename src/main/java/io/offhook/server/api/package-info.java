/**
 * The HTTP routes and the built-in page.
 *
 * <p>Read {@link io.offhook.server.api.ApiVerticle} first.
 */
package io.offhook.server.api;
