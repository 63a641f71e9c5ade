# Asterisk's Master.csv. It names no end office, trunk group or direction: extend this mapping to give them.
header: no
recognise: ',\d+,\d+,"?(ANSWERED|NO ANSWER|BUSY|FAILED|CONGESTION)"?,"?[A-Za-z]+"?(,|$)'
fields:
  id: {column: 6}  # The channel, since uniqueid is an optional column.
  calling: {column: 2}
  called: {column: 3}
  seized: {column: 10}
  # The answer time shows answer supervision. The disposition may be that of a later Dial, so it is not asked.
  answered: {column: 11}
  released:
    - {when: {column: 11, is_not: ''}, column: 14, after: answered, unit: s}
    - {column: 12}
