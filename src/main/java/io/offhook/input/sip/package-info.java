/** SIP messages, as events of their dialogs. Read {@link io.offhook.input.sip.SipDecoder} first. */
package io.offhook.input.sip;
