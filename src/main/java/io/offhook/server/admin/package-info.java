/** What an administrator does to the books. Read {@link io.offhook.server.admin.Administration} first. */
package io.offhook.server.admin;
