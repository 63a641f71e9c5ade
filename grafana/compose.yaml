# Untried: no Docker engine was at hand. docs/monitoring.md says how to make the two secret files.
services:
  offhook:
    build: {context: .., dockerfile: grafana/Dockerfile}
    command: serve --config /config --data /data --listen 0.0.0.0 --tokens /run/secrets/tokens
    ports: ['127.0.0.1:8080:8080', '127.0.0.1:9400:9400']
    volumes: ['../examples/network:/config:ro', 'data:/data']
    secrets: [tokens]
    stop_grace_period: 60s
    restart: unless-stopped

  prometheus:
    image: prom/prometheus
    volumes:
      - ./prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ./alerts.yml:/etc/prometheus/alerts.yml:ro
      - metrics:/prometheus
    secrets: [read-token]
    restart: unless-stopped

  grafana:
    image: grafana/grafana
    ports: ['127.0.0.1:3000:3000']
    volumes:
      - ./provisioning:/etc/grafana/provisioning:ro
      - ./dashboards:/etc/grafana/dashboards:ro
    restart: unless-stopped

secrets:
  tokens: {file: ./secrets/tokens}
  read-token: {file: ./secrets/read-token}

volumes:
  data:
  metrics:
