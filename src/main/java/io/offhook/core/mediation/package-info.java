/**
 * What becomes of each record: billed, a duplicate, ignored or suspended.
 *
 * <p>Read {@link io.offhook.core.mediation.Mediator} first.
 */
package io.offhook.core.mediation;
