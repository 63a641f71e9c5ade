/**
 * The one reader of text records. A layout is compiled into a plan, which is then run on each record.
 *
 * <p>Read {@link io.offhook.input.plan.PlanDecoder} first.
 */
package io.offhook.input.plan;
