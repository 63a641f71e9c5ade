id: zayo-ok-toll
kind: toll
name: Zayo Oklahoma reseller tariff
timing: {section: '3.2, 6.4.2', minimum_seconds: 30, step_seconds: 6}
# Ours for most calls: 3.4.2 says so only of calls that span rate periods.
cents: {section: 3.4.2, round: each-call-down}
# Ours: the codes are those of the Idaho price list.
payphone: {section: 6.2.2, line_information: [07, 27, 29, 70], charge: 0.95}
plans:
  - {name: 1, section: 6.2, from: 2024-01-01, intrastate: 0.11, interstate: 0.11, toll_free_intrastate: 0.11, toll_free_interstate: 0.11}
  - {name: 2, section: 6.2, from: 2024-01-01, intrastate: 0.10, interstate: 0.10, toll_free_intrastate: 0.10, toll_free_interstate: 0.10}
  - {name: 3, section: 6.2, from: 2024-01-01, intrastate: 0.09, interstate: 0.09, toll_free_intrastate: 0.09, toll_free_interstate: 0.09}
  - {name: 4, section: 6.2, from: 2024-01-01, intrastate: 0.08, interstate: 0.08, toll_free_intrastate: 0.08, toll_free_interstate: 0.08}
