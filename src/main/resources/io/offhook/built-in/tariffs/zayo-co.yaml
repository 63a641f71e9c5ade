id: zayo-co
name: Zayo Colorado PUC Tariff No. 4
state: CO
payment: {section: 2.5.2, due_days: 10, grace_days: 30}
signaling_messages: {section: 4.5.11.B, above: 3000000}
versions:
  # The text gives no effective date, so the first version covers any day.
  -
    # The text is silent on timing and rounding, so Arizona's rules apply.
    timing: {section: 'ours, after Arizona 2.10.1', ss7_start: iam}
    rounding: {section: 'ours, after Arizona 2.10.1', per: end-office}
    places: {section: ours, origin: [local_party, calling, charge_number, jip], destination: [called, lrn]}
    piu:
      section: 2.3.3
      originating: [measured, reported, ordered, default]
      other_originating: [reported, ordered, default]
      terminating: [reported, ordered, default]
      default: 50
      filing: {section: 2.3.3.D, months: [1, 4, 7, 10], by_day: 16}
    pvu:
      section: 2.3.4
      originating: no
      terminating: no
      filing: {section: 2.3.4.E, months: [1, 7], by_day: 16}
  - from: 2011-12-29
    pvu: {originating: yes, terminating: yes}
  - from: 2012-07-13
    pvu: {section: 2.3.4.B(2), originating: no}
  - from: 2014-07-01
    pvu: {section: 2.3.4, originating: yes}
rates:
  - {element: bundled, rate: 0.029667, section: 9.1.1.A}
  - {element: toll-free-query, rate: 0.0035, section: 9.2.4.A}
  - {element: pots-translation, rate: 0, section: 9.2.4.B}
  - {element: call-handling, rate: 0, section: 9.2.4.B}
  - {element: signal-formulation, rate: 0.000829, direction: both, section: 9.6.6.A}
  - {element: signal-transport, rate: 0.000559, direction: both, section: 9.6.6.B}
  - {element: signal-switching, rate: 0.001162, direction: both, section: 9.6.6.C}
