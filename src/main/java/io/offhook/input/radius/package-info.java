/** RADIUS accounting requests, as records for mappings. Read {@link io.offhook.input.radius.AccountingRequest} first. */
package io.offhook.input.radius;
