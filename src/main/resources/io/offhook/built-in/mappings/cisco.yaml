# RADIUS accounting from Cisco gateways. Each session is one leg.
kind: blocks
recognise: '(?i)h323-setup-time'
one_call: by-id
# A call that was never answered has its disconnect time as its connect time.
instant_is_unanswered: yes
ignore:
  - {column: Acct-Status-Type, is: Accounting-On|Accounting-Off}
  # A gateway reports both legs of a call. Its VoIP leg is on no trunk group, unless it has a label.
  - column: h323-call-type
    is: (h323-call-type=)?VoIP
    optional: yes
    and:
      - {column: Cisco-AVPair, is_not: '(?s).*trunkgroup-label=.*'}
      - {column: Acme-Originating-Trunk-Group, is: ''}
      - {column: Acme-Terminating-Trunk-Group, is: ''}
fields:
  # Session ids start again when a gateway does.
  id: {column: [NAS-IP-Address, Acct-Session-Id, h323-setup-time], optional: yes}
  end_office: {column: End-Office, optional: yes}
  direction: {column: h323-call-origin, pattern: '(answer|originate)$', map: {answer: terminating, originate: originating}}
  trunk_group:
    - {when: {direction: terminating}, column: Cisco-AVPair, pattern: '(?m)^in-trunkgroup-label=(.+)$', optional: yes}
    - {when: {direction: originating}, column: Cisco-AVPair, pattern: '(?m)^out-trunkgroup-label=(.+)$', optional: yes}
    - {when: {direction: terminating}, column: Acme-Originating-Trunk-Group, optional: yes}
    - {when: {direction: originating}, column: Acme-Terminating-Trunk-Group, optional: yes}
  calling: {column: Calling-Station-Id}
  called: {column: Called-Station-Id}
  # The number follows its type and plan, as in ton:0,npi:1,#:6025550101.
  redirecting: {column: Cisco-AVPair, pattern: '(?m)^gw-rxd-rdn=(?:.*#:)?(\+?\d+)$', optional: yes}
  seized: {column: h323-setup-time, pattern: '^(?:[a-z0-9-]+=)?(.*)'}
  # A Start may be sent before any answer, so only later requests are asked.
  answered: {when: {column: Acct-Status-Type, is_not: Start}, column: h323-connect-time, pattern: '^(?:[a-z0-9-]+=)?(.*)', optional: yes}
  released:
    - {when: {column: Acct-Status-Type, is: Stop}, column: Acct-Session-Time, after: answered, unit: s, only_checks: yes, optional: yes}
    - {when: {column: Acct-Status-Type, is: Stop}, column: h323-disconnect-time, pattern: '^(?:[a-z0-9-]+=)?(.*)', optional: yes}
