# Ribbon (Sonus) accounting files. Their direction column does not tell access direction: extend this mapping to give it.
header: no
recognise: '^(START|STOP|ATTEMPT|INTERMEDIATE),[^,]*,0x[0-9A-Fa-f]+,'
ignore:
  - {column: 1, is: START|INTERMEDIATE}
refuse:
  - {column: 1, is_not: STOP|ATTEMPT, message: not a Ribbon STOP or ATTEMPT record}
fields:
  end_office: {column: 2}
  id: {column: 3}
  trunk_group:
    - {when: [{column: 1, is: STOP}, {direction: terminating}], column: 34}
    - {when: {column: 1, is: STOP}, column: 31, pattern: '([^:]+)$'}
    - {when: [{column: 1, is: ATTEMPT}, {direction: terminating}], column: 31}
    - {when: {column: 1, is: ATTEMPT}, column: 28, pattern: '([^:]+)$'}
  seized: {column: [6, 7]}
  answered: {when: {column: 1, is: STOP}, column: 14, before: released, unit: 10ms}
  released:
    - {when: {column: 1, is: STOP}, column: [11, 12]}
    - {when: {column: 1, is: ATTEMPT}, column: [105, 10], optional: yes}
  calling:
    - {when: {column: 1, is: STOP}, column: 20}
    - {when: {column: 1, is: ATTEMPT}, column: 17}
  called:
    - {when: {column: 1, is: STOP}, column: 21}
    - {when: {column: 1, is: ATTEMPT}, column: 18}
  dialed: {when: {column: 1, is: STOP}, column: 24}
  oli: {when: {column: 1, is: STOP}, column: 43}
  jip: {when: {column: 1, is: STOP}, column: 44}
  carrier: {when: [{column: 1, is: STOP}, {direction: originating}], column: 45}
  charge_number: {when: {column: 1, is: STOP}, column: 76}
