# prometheus.yml for compose.standby.yaml. Both daemons of a pair are targets of the same job.
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - alerts.yml

scrape_configs:
  - job_name: dispatcher
    static_configs:
      - targets: ["dispatcher-trm:8080", "dispatcher-trm-b:8080"]
