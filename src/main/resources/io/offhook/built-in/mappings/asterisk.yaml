# Asterisk's Master.csv. It names no end office, trunk group or direction: extend this mapping to give them.
header: no
recognise: ',\d+,\d+,"?(ANSWERED|NO ANSWER|BUSY|FAILED|CONGESTION)"?,"?[A-Za-z]+"?(,|$)'
# It writes a row for each party that a channel rang or was bridged to.
one_call: by-id-and-time
fields:
  # The trunk's channel. A name such as DAHDI/1-1 comes round again, so it gets what else tells calls apart.
  id:
    - {when: {direction: originating}, column: 7, pattern: '^.*-[0-9a-f]{8}$'}
    - {when: {direction: originating}, column: [7, 6, 3]}
    - {column: 6, pattern: '^.*-[0-9a-f]{8}$'}
    - {column: [6, 17], optional: yes, pattern: '^.* \S*\d+\.\d+$'}
    - {column: [6, 2]}
  calling: {column: 2}
  called: {column: 3}
  seized: {column: 10}
  # The answer time shows answer supervision. The disposition may be that of a later Dial, so it is not asked.
  answered: {column: 11}
  released:
    - {when: {column: 11, is_not: ''}, column: 14, after: answered, unit: s}
    - {column: 12}
