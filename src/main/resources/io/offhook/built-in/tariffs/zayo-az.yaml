id: zayo-az
name: Zayo Arizona switched access tariff
state: AZ
# Notice of a dispute is due within 30 days, counted from 5 days after the bill.
payment: {section: '2.6.2, 2.6.3', due_days: 15, dispute_days: 35}
estimates: {section: 2.10.1}
versions:
  - from: 2024-07-18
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
      section: 2.3.3 I
      originating: yes
      terminating: yes
      filing: {section: 2.3.3 I.5, months: [1, 7], by_day: 16}
rates:
  - {element: common-line, rate: 0, traffic: all, from: 2024-07-18, section: 4.1.1}
  # Ours: 4.1.2 is read as a fixed rate, a rate per mile, and a further rate through a tandem.
  - {element: transport-fixed, rate: 0.0004, from: 2024-07-18, section: 4.1.2}
  - {element: transport-mileage, rate: 0.0001, from: 2024-07-18, section: 4.1.2}
  - {element: tandem, rate: 0.004077, routing: tandem, from: 2024-07-18, section: 4.1.2}
  - {element: local-switching, rate: 0.0185, from: 2024-07-18, section: 4.1.3}
  - {element: toll-free-query, rate: 0.0035, from: 2024-07-18, section: 4.1.4 A}
  - {element: pots-translation, rate: 0, from: 2024-07-18, section: 4.1.4 B.1}
  - {element: call-handling, rate: 0, from: 2024-07-18, section: 4.1.4 B.2}
