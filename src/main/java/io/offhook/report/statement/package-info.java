/** What a carrier is sent. Read {@link io.offhook.report.statement.Statement} first. */
package io.offhook.report.statement;
