apiVersion: 1
providers:
  - name: Offhook
    folder: Offhook
    type: file
    options:
      path: /etc/grafana/dashboards
