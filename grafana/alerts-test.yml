# Run with: promtool test rules alerts-test.yml
rule_files:
  - alerts.yml

tests:
  - interval: 1m
    input_series:
      - series: 'up{job="offhook",instance="a"}'
        values: '1x9 0x20'
    alert_rule_test:
      - {alertname: OffhookDown, eval_time: 5m, exp_alerts: []}
      - alertname: OffhookDown
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: critical, job: offhook, instance: a}
            exp_annotations:
              summary: "Offhook on a does not answer"
              action: "Read its log and start it. Senders keep what was not acknowledged."

  - interval: 1m
    input_series:
      - series: 'offhook_ready{job="offhook",instance="a"}'
        values: '1x9 0x20'
    alert_rule_test:
      - {alertname: OffhookNotReady, eval_time: 12m, exp_alerts: []}
      - alertname: OffhookNotReady
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: critical, job: offhook, instance: a}
            exp_annotations:
              summary: "Offhook on a takes no records"
              action: "GET /health/ready gives the reason. It recovers by itself once that is mended."

  - interval: 1m
    input_series:
      - series: 'offhook_end_office_silence_seconds{job="offhook",instance="a",end_office="PHX"}'
        values: '0+60x200'
      - series: 'offhook_end_office_silence_seconds{job="offhook",instance="b",end_office="PHX"}'
        values: '0+60x200'
    alert_rule_test:
      - {alertname: OffhookEndOfficeSilent, eval_time: 115m, exp_alerts: []}
      - alertname: OffhookEndOfficeSilent
        eval_time: 130m
        exp_alerts:
          - exp_labels: {severity: warning, job: offhook, end_office: PHX}
            exp_annotations:
              summary: "No record from PHX for two hours"
              action: "Check the switch and its feed, then have it resend. If the records are lost, use offhook estimate."

  - interval: 1m
    input_series:
      - series: 'offhook_suspended_records{job="offhook",instance="a",reason="unknown-carrier"}'
        values: '5000x60 5000+20x60'
      - series: 'offhook_suspended_records{job="offhook",instance="b",reason="unknown-carrier"}'
        values: '5000x60 5000+20x60'
    alert_rule_test:
      - {alertname: OffhookSuspenseRising, eval_time: 55m, exp_alerts: []}
      - alertname: OffhookSuspenseRising
        eval_time: 100m
        exp_alerts:
          - exp_labels: {severity: warning, job: offhook, reason: unknown-carrier}
            exp_annotations:
              summary: "Suspense is growing: unknown-carrier"
              action: "Run offhook suspense list, mend the configuration, then offhook reload and offhook suspense recycle."

  - interval: 1m
    input_series:
      - series: 'offhook_unaccounted_records{job="offhook",instance="a"}'
        values: '0x9 -3x20'
    alert_rule_test:
      - {alertname: OffhookBalanceOff, eval_time: 8m, exp_alerts: []}
      - alertname: OffhookBalanceOff
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: critical, job: offhook}
            exp_annotations:
              summary: "The balance does not add up"
              action: "Close no period. Take a backup, keep the logs, and report this as a fault in Offhook."

  - interval: 1m
    input_series:
      - series: 'offhook_disk_free_bytes{job="offhook",instance="a"}'
        values: '400x400 400-1x300'
      - series: 'offhook_disk_size_bytes{job="offhook",instance="a"}'
        values: '1000x700'
    alert_rule_test:
      - {alertname: OffhookDiskFilling, eval_time: 390m, exp_alerts: []}
      - alertname: OffhookDiskFilling
        eval_time: 650m
        exp_alerts:
          - exp_labels: {severity: warning, job: offhook, instance: a}
            exp_annotations:
              summary: "The disk of a is nearly full, or will be in a day"
              action: "Add space, remove old backups, or close periods and lower journal_retention_days."

  - interval: 1m
    input_series:
      - series: 'offhook_kafka_lag_records{job="offhook",instance="a"}'
        values: '9000-100x40 5000+500x60'
      - series: 'offhook_kafka_lag_records{job="offhook",instance="b"}'
        values: '9000-100x40 5000+500x60'
    alert_rule_test:
      - {alertname: OffhookLagGrowing, eval_time: 35m, exp_alerts: []}
      - alertname: OffhookLagGrowing
        eval_time: 80m
        exp_alerts:
          - exp_labels: {severity: warning, job: offhook}
            exp_annotations:
              summary: "Offhook is falling behind Kafka"
              action: "Check back-pressure and that every node is up. If all are busy, add a node."

  - interval: 1m
    input_series:
      - series: 'offhook_kafka_down{job="offhook",instance="a"}'
        values: '0x9 1x20'
    alert_rule_test:
      - {alertname: OffhookKafkaDown, eval_time: 8m, exp_alerts: []}
      - alertname: OffhookKafkaDown
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning, job: offhook, instance: a}
            exp_annotations:
              summary: "a cannot reach Kafka"
              action: "Check the brokers and the client properties. A single node goes on with its other feeds."

  - interval: 1m
    input_series:
      - series: 'offhook_warnings{job="offhook",instance="a"}'
        values: '1x60'
      - series: 'offhook_kafka_down{job="offhook",instance="a"}'
        values: '1x20 0x40'
    alert_rule_test:
      - {alertname: OffhookWarning, eval_time: 20m, exp_alerts: []}
      - alertname: OffhookWarning
        eval_time: 45m
        exp_alerts:
          - exp_labels: {severity: warning, job: offhook, instance: a}
            exp_annotations:
              summary: "a has a warning"
              action: "GET /health/ready says what to do. Most often its configuration differs from the cluster's."

  - interval: 1m
    input_series:
      - series: 'offhook_notices{job="offhook",instance="a",kind="capture-gap"}'
        values: '0x9 2x20'
      - series: 'offhook_notices{job="offhook",instance="a",kind="low-day"}'
        values: '0x9 2x20'
    alert_rule_test:
      - {alertname: OffhookTapMissingTraffic, eval_time: 8m, exp_alerts: []}
      - alertname: OffhookTapMissingTraffic
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning, job: offhook, kind: capture-gap}
            exp_annotations:
              summary: "A signalling tap is missing traffic: capture-gap"
              action: "Run offhook notices, mend the tap, send the missing capture, then offhook suspense recycle."

  - interval: 1m
    input_series:
      - series: 'offhook_notices{job="offhook",instance="a",kind="feed-gap"}'
        values: '_x10 1x1600'
    alert_rule_test:
      - {alertname: OffhookFeedLostRecords, eval_time: 26h, exp_alerts: []}
      - alertname: OffhookFeedLostRecords
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: critical, job: offhook, kind: feed-gap}
            exp_annotations:
              summary: "Records left a Kafka topic before they were read"
              action: "Run offhook notices, and have the switches send those records again."

  - interval: 5m
    input_series:
      - series: 'offhook_trunk_group_silence_seconds{job="offhook",instance="a",end_office="PHX",trunk_group="101"}'
        values: '0 9 0 9 0 9 0 9 0 9 0 9 0 9 0 9 0 9 0 9 0 9 0 9 0+300x300'
      - series: 'offhook_trunk_group_silence_seconds{job="offhook",instance="a",end_office="PHX",trunk_group="spare"}'
        values: '0+300x324'
    alert_rule_test:
      - {alertname: OffhookTrunkGroupSilent, eval_time: 25h, exp_alerts: []}
      - alertname: OffhookTrunkGroupSilent
        eval_time: 1600m
        exp_alerts:
          - exp_labels: {severity: warning, job: offhook, end_office: PHX, trunk_group: "101"}
            exp_annotations:
              summary: "No record on trunk group 101 of PHX for a day"
              action: "See offhook coverage. Check that the switch still records that group, then have it resend."
