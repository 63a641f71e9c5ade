# Give each installation, whether one node or a cluster, a job of its own whose name starts with "offhook".
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - alerts.yml

scrape_configs:
  - job_name: offhook
    authorization:
      credentials_file: /run/secrets/read-token
    static_configs:
      - targets: ['offhook:8080']
