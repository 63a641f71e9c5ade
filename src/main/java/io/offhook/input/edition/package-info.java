/**
 * What earlier releases read differently from this one.
 *
 * <p>Read {@link io.offhook.input.edition.EditionRules} first.
 */
package io.offhook.input.edition;
