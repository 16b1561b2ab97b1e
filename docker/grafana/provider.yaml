apiVersion: 1
providers:
  - name: Reusecast
    type: file
    options:
      path: /etc/grafana/dashboards
