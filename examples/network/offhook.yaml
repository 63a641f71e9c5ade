# Every setting is optional. The manual's configuration page lists them all.
company: Example Telephone Company
remit_to: Example Telephone Company, PO Box 100, Phoenix AZ 85001
disputes_to: access-billing@example.com
bill_day: 1
reorder_window_seconds: 5
late_usage_days: 90
cap_toll_free_queries: no
