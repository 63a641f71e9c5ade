# Kamailio's acc_radius. Its radius_extra must add the numbers, the trunk group, the direction and the time of the INVITE.
kind: blocks
recognise: '(?i)Sip-Method'
one_call: by-id
# Each side's BYE makes a Stop, and the first ends the call.
hang_up: {column: Acct-Status-Type, is: Stop}
ignore:
  - {column: Acct-Status-Type, is: Accounting-On|Accounting-Off|Interim-Update|Alive}
fields:
  id: {column: Acct-Session-Id}
  end_office: {column: End-Office, optional: yes}
  trunk_group: {column: NAS-Port-Id}
  direction: {column: Connect-Info}
  # The caller's tag stands in for the circuit. A Stop has it only if the caller hung up.
  circuit: {when: {column: Acct-Status-Type, is: Start|Failed}, column: Sip-From-Tag, optional: yes}
  calling: {column: Calling-Station-Id}
  called: {column: Called-Station-Id}
  # Start is sent at the answer, Stop at the BYE, and Failed at a refusal or a challenge.
  seized:
    - {when: {column: Acct-Status-Type, is: Start|Failed|Stop}, column: SIP-AVP, optional: yes}
    - {when: {column: Acct-Status-Type, is: Start|Failed}, column: Event-Timestamp}
  answered: {when: {column: Acct-Status-Type, is: Start}, column: Event-Timestamp}
  released: {when: {column: Acct-Status-Type, is: Stop|Failed}, column: Event-Timestamp}
