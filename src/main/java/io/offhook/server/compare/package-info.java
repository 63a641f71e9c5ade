/**
 * Reading the two sides of a comparison, for the server and for the command.
 *
 * <p>Read {@link io.offhook.server.compare.BillComparison} first.
 */
package io.offhook.server.compare;
