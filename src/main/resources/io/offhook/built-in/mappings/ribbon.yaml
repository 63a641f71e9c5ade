# Ribbon (Sonus) accounting files. The values of its direction column are not known: extend this mapping to give it.
header: no
recognise: '^(START|STOP|ATTEMPT|INTERMEDIATE),[^,]*,0x[0-9A-Fa-f]+,'
ignore:
  - {column: 1, is: START|INTERMEDIATE}
refuse:
  - {column: 1, is: ATTEMPT, message: "the columns of a Ribbon ATTEMPT record are not known: map them, or ignore such records"}
  - {column: 1, is_not: STOP, message: not a Ribbon STOP record}
fields:
  end_office: {column: 2}
  id: {column: 3}
  trunk_group:
    - {when: {direction: terminating}, column: 34}
    - {column: 31, pattern: '([^:]+)$'}
  seized: {column: [6, 7]}
  answered: {column: 14, before: released, unit: 10ms}
  released: {column: [11, 12]}
  calling: {column: 20}
  called: {column: 21}
  dialed: {column: 24}
  oli: {column: 43}
  jip: {column: 44}
  carrier: {when: {direction: originating}, column: 45}
  charge_number: {column: 76}
