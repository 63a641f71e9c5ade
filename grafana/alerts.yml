groups:
  - name: offhook
    rules:
      - alert: OffhookDown
        expr: up{job=~"offhook.*"} == 0
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: "Offhook on {{ $labels.instance }} does not answer"
          action: "Read its log and start it. Senders keep what was not acknowledged."

      - alert: OffhookNotReady
        expr: offhook_ready == 0
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: "Offhook on {{ $labels.instance }} takes no records"
          action: "GET /health/ready gives the reason. It recovers by itself once that is mended."

      - alert: OffhookEndOfficeSilent
        expr: min without (instance) (offhook_end_office_silence_seconds) > 7200
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "No record from {{ $labels.end_office }} for two hours"
          action: "Check the switch and its feed, then have it resend. If the records are lost, use offhook estimate."

      - alert: OffhookTrunkGroupSilent
        # Its silence starts anew with each record, so a spare group, which has had few in a week, stays out of this.
        expr: >
          min without (instance) (offhook_trunk_group_silence_seconds) > 86400
          and min without (instance) (resets(offhook_trunk_group_silence_seconds[7d])) > 10
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "No record on trunk group {{ $labels.trunk_group }} of {{ $labels.end_office }} for a day"
          action: "See offhook coverage. Check that the switch still records that group, then have it resend."

      - alert: OffhookSuspenseRising
        expr: max without (instance) (delta(offhook_suspended_records[30m])) > 100
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: "Suspense is growing: {{ $labels.reason }}"
          action: "Run offhook suspense list, mend the configuration, then offhook reload and offhook suspense recycle."

      - alert: OffhookTapMissingTraffic
        expr: max without (instance) (offhook_notices{kind=~"capture-gap|one-sided-link"} - min_over_time(offhook_notices[6h])) > 0
        for: 2m
        labels:
          severity: warning
        annotations:
          summary: "A signalling tap is missing traffic: {{ $labels.kind }}"
          action: "Run offhook notices, mend the tap, send the missing capture, then offhook suspense recycle."

      - alert: OffhookFeedLostRecords
        expr: max without (instance) (offhook_notices{kind="feed-gap"} > 0 unless offhook_notices <= offhook_notices offset 1d)
        labels:
          severity: critical
        annotations:
          summary: "Records left a Kafka topic before they were read"
          action: "Run offhook notices, and have the switches send those records again."

      - alert: OffhookBalanceOff
        expr: max without (instance) (abs(offhook_unaccounted_records)) > 0
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: "The balance does not add up"
          action: "Close no period. Take a backup, keep the logs, and report this as a fault in Offhook."

      - alert: OffhookDiskFilling
        expr: offhook_disk_free_bytes / offhook_disk_size_bytes < 0.1 or (predict_linear(offhook_disk_free_bytes[6h], 86400) < 0 and offhook_disk_free_bytes / offhook_disk_size_bytes < 0.5)
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: "The disk of {{ $labels.instance }} is nearly full, or will be in a day"
          action: "Add space, remove old backups, or close periods and lower journal_retention_days."

      - alert: OffhookLagGrowing
        expr: max without (instance) (offhook_kafka_lag_records) > 1000 and max without (instance) (deriv(offhook_kafka_lag_records[10m])) > 0
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: "Offhook is falling behind Kafka"
          action: "Check back-pressure and that every node is up. If all are busy, add a node."

      - alert: OffhookKafkaDown
        expr: offhook_kafka_down == 1
        for: 2m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} cannot reach Kafka"
          action: "Check the brokers and the client properties. A single node goes on with its other feeds."

      - alert: OffhookWarning
        expr: offhook_warnings > offhook_kafka_down
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} has a warning"
          action: "GET /health/ready says what to do. Most often its configuration differs from the cluster's."
