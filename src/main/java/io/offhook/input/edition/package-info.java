/**
 * What earlier releases read differently from this one.
 *
 * <p>Read {@link io.offhook.input.edition.Edition} first.
 */
package io.offhook.input.edition;
