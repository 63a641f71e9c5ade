/**
 * Revenue assurance: what a person should look into.
 *
 * <p>Read {@link io.offhook.report.notices.Notices} first.
 */
package io.offhook.report.notices;
