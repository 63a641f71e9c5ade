id: zayo-id-2013
name: Zayo Idaho switched access pricing schedule of 2013
state: ID
payment: {section: '2.6.2, 2.6.3', due_days: 30, dispute_days: 35}
estimates: {section: 2.10.1}
versions:
  - from: 2013-03-21
    timing: {section: 2.10.1, ss7_start: iam}  # Ours: the text speaks of winks, which SS7 lacks.
    rounding: {section: 2.10.1, per: end-office}
    places: {section: ours, origin: [local_party, calling, charge_number, jip], destination: [called, lrn]}
    piu:
      section: 2.3.3 A-H
      # Ours: the default for originating traffic that is not toll-free, and 'originating' in the first list.
      originating: [measured, reported, ordered, originating, default]
      other_originating: [measured, reported, ordered, default]
      terminating: [reported, ordered, originating, default]
      default: 50
      quarterly: true
      filing: {section: 2.3.3 E, months: [1, 4, 7, 10], by_day: 21, optional: yes}
    pvu:
      section: 4.6
      originating: yes
      terminating: yes
      filing: {section: 4.6.3, months: [1, 4, 7, 10], by_day: 15}
rates:
  - {element: bundled, rate: 0.035841, territory: qwest-north, routing: direct, traffic: all, from: 2013-03-21, section: 4.1.2 A}
  - {element: bundled, rate: 0.042295, territory: qwest-north, routing: tandem, traffic: all, from: 2013-03-21, section: 4.1.2 B}
  - {element: bundled, rate: 0.033239, territory: qwest-south, routing: direct, traffic: all, from: 2013-03-21, section: 4.1.3 A}
  - {element: bundled, rate: 0.038683, territory: qwest-south, routing: tandem, traffic: all, from: 2013-03-21, section: 4.1.3 B}
  - {element: bundled, rate: 0.0572, territory: centurytel, routing: direct, traffic: all, from: 2013-03-21, section: 4.1.4 A}
  - {element: bundled, rate: 0.074616, territory: centurytel, routing: tandem, traffic: all, from: 2013-03-21, section: 4.1.4 B}
  - {element: bundled, rate: 0.043937, territory: frontier, routing: direct, traffic: all, from: 2013-03-21, section: 4.1.5 A}
  - {element: bundled, rate: 0.057377, territory: frontier, routing: tandem, traffic: all, from: 2013-03-21, section: 4.1.5 B}
  - {element: toll-free-query, rate: 0.0035, territory: qwest-north, from: 2013-03-21, section: 4.2.1}
  - {element: pots-translation, rate: 0.003665, territory: qwest-north, from: 2013-03-21, section: 4.2.1}
  - {element: call-handling, rate: 0.000694, territory: qwest-north, from: 2013-03-21, section: 4.2.1}
  - {element: toll-free-query, rate: 0.0035, territory: qwest-south, from: 2013-03-21, section: 4.2.1}
  - {element: pots-translation, rate: 0.003665, territory: qwest-south, from: 2013-03-21, section: 4.2.1}
  - {element: call-handling, rate: 0.000694, territory: qwest-south, from: 2013-03-21, section: 4.2.1}
  # Ours: 4.2.2 has one rate for vertical features, charged here for each feature used.
  - {element: toll-free-query, rate: 0.01177, territory: centurytel, from: 2013-03-21, section: 4.2.2}
  - {element: pots-translation, rate: 0.01177, territory: centurytel, from: 2013-03-21, section: 4.2.2}
  - {element: call-handling, rate: 0.01177, territory: centurytel, from: 2013-03-21, section: 4.2.2}
  - {element: toll-free-query, rate: 0.0067, territory: frontier, from: 2013-03-21, section: 4.2.3}
  - {element: pots-translation, rate: 0, territory: frontier, from: 2013-03-21, section: 4.2.3}
  - {element: call-handling, rate: 0, territory: frontier, from: 2013-03-21, section: 4.2.3}
