id: zayo-id-toll
kind: toll
name: Zayo Idaho price list, section 4
# Ours: timing runs from answer to disconnect, as in Oklahoma. The text gives only the steps.
timing: {section: 4.2.1, minimum_seconds: 30, step_seconds: 6}
cents: {section: ours, round: account-half-up}
payphone: {section: 4.4.2, line_information: [07, 27, 29, 70], charge: 0.95}
directory_assistance: {section: 5.2, charge: 2.50}
# The price list covers intrastate calls alone. Its outbound rates are maximums.
plans:
  - {name: dedicated, section: '4.4.1, 4.4.2', from: 2024-01-01, intrastate: 0.075, toll_free_intrastate: 0.075}
  - {name: on-net, section: '4.4.1, 4.4.2', from: 2024-01-01, intrastate: 0.075, toll_free_intrastate: 0.075}
  - {name: off-net, section: '4.4.1, 4.4.2', from: 2024-01-01, intrastate: 0.11, toll_free_intrastate: 0.11}
  # A package's outbound rate is its overage. Ours: its toll-free calls take the on-net rate.
  - {name: valueplanplus-500, section: 4.4.5, from: 2025-10-01, included_minutes: 500, monthly_charge: 15, intrastate: 0.04, toll_free_intrastate: 0.075}
  - {name: valueplanplus-1000, section: 4.4.5, from: 2025-10-01, included_minutes: 1000, monthly_charge: 25, intrastate: 0.04, toll_free_intrastate: 0.075}
  - {name: valueplanplus-2000, section: 4.4.5, from: 2025-10-01, included_minutes: 2000, monthly_charge: 50, intrastate: 0.04, toll_free_intrastate: 0.075}
  - {name: valueplanplus-5000, section: 4.4.5, from: 2025-10-01, included_minutes: 5000, monthly_charge: 125, intrastate: 0.035, toll_free_intrastate: 0.075}
  - {name: valueplanplus-10000, section: 4.4.5, from: 2025-10-01, included_minutes: 10000, monthly_charge: 250, intrastate: 0.035, toll_free_intrastate: 0.075}
  - {name: valueplanplus-20000, section: 4.4.5, from: 2025-10-01, included_minutes: 20000, monthly_charge: 500, intrastate: 0.035, toll_free_intrastate: 0.075}
  - {name: valueplanplus-30000, section: 4.4.5, from: 2025-10-01, included_minutes: 30000, monthly_charge: 750, intrastate: 0.035, toll_free_intrastate: 0.075}
  - {name: valueplanplus-40000, section: 4.4.5, from: 2025-10-01, included_minutes: 40000, monthly_charge: 1000, intrastate: 0.035, toll_free_intrastate: 0.075}
  - {name: valueplanplus-50000, section: 4.4.5, from: 2025-10-01, included_minutes: 50000, monthly_charge: 1250, intrastate: 0.035, toll_free_intrastate: 0.075}
