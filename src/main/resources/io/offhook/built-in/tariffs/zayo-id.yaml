id: zayo-id
name: Zayo Idaho price list
state: ID
payment: {section: '2.13.1 F, 2.13.4 C', due_days: 20, dispute_months: 3}
versions:
  - from: 2024-01-01
    # The text is silent on timing and rounding, so Arizona's rules apply.
    timing: {section: 'ours, after Arizona 2.10.1', ss7_start: iam}
    rounding: {section: 'ours, after Arizona 2.10.1', per: end-office}
    places: {section: ours, origin: [local_party, calling, charge_number, jip], destination: [called, lrn]}
    piu:
      section: 7.5.1
      # Ours: the default.
      originating: [measured, reported, ordered, default]
      other_originating: [measured, reported, ordered, default]
      terminating: [reported, measured, ordered, default]
      default: 50
    pvu:
      section: 7.5.1.3
      originating: yes
      terminating: yes
      filing: {section: 7.5.1.3(e), months: [1, 7], by_day: 16}
rates:
  - {element: common-line, rate: 0, from: 2024-01-01, section: 7.6.4}
  - {element: local-transport, rate: 0.01, from: 2024-01-01, section: 7.6.5}
  - {element: local-switching, rate: 0.0175, from: 2024-01-01, section: 7.6.6}
  - {element: toll-free-query, rate: 0.0035, from: 2024-01-01, section: 7.6.7}
  - {element: pots-translation, rate: 0, from: 2024-01-01, section: 7.6.7}
  - {element: call-handling, rate: 0, from: 2024-01-01, section: 7.6.7}
