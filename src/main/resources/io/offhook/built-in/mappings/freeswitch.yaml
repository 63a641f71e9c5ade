# FreeSWITCH's default CSV template. It names no end office, trunk group or direction: extend this mapping to give them.
header: no
recognise: ',\d+,\d+,[A-Z_]+,[0-9a-f-]{36},'
fields:
  id: {column: 11}
  calling: {column: 2}
  called: {column: 3}
  seized: {column: 5}
  answered: {column: 6}
  released:
    - {when: {column: 6, is_not: ''}, column: 9, after: answered, unit: s}
    - {column: 7}
