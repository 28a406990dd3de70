# Run ./make-secrets.sh TRM first. Every port is published on loopback only; docs/deploy.md shows how to open them.
name: baggage

x-hardened: &hardened
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: local

x-dispatcher: &dispatcher
  <<: *hardened
  image: baggage-dispatcher
  pull_policy: never
  tmpfs: [/tmp]
  depends_on: [mosquitto]
  networks: [messages, monitoring]

x-dispatcher-environment: &dispatcher-environment
  DISPATCHER_AIRPORT: /etc/dispatcher/airport.toml
  DISPATCHER_BROKER__URL: mqtt://mosquitto:1883
  DISPATCHER_BROKER__PASSWORD_FILE: /run/secrets/mqtt-password
  DISPATCHER_HTTP__TOKEN_FILE: /run/secrets/http-token
  DISPATCHER_HTTP__SCREEN_TOKEN_FILE: /run/secrets/screen-token
  DISPATCHER_HTTP__HANDLER_TOKEN_FILE: /run/secrets/handler-token
  DISPATCHER_CLOCK: ${DISPATCHER_CLOCK:-wall}

services:
  dispatcher-trm:
    <<: *dispatcher
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    environment:
      <<: *dispatcher-environment
      DISPATCHER_BROKER__USERNAME: dispatcher-TRM
    volumes:
      - ../config/airports/terminal.toml:/etc/dispatcher/airport.toml:ro
      - ./secrets/mqtt/dispatcher-TRM:/run/secrets/mqtt-password:ro
      - ./secrets/http/TRM:/run/secrets/http-token:ro
      - ./secrets/http/TRM.screen:/run/secrets/screen-token:ro
      - ./secrets/http/TRM.handler:/run/secrets/handler-token:ro
      - state-trm:/var/lib/dispatcher
    ports: ["127.0.0.1:8080:8080"]

  mosquitto:
    <<: *hardened
    image: eclipse-mosquitto:2.0.22
    user: "1883:1883"
    entrypoint: [/bin/sh, -c]
    command:
      - >-
        sh /mosquitto/config/accounts.sh /run/secrets/mqtt /mosquitto/accounts &&
        exec mosquitto -c /mosquitto/config/mosquitto.conf
    tmpfs:
      - /mosquitto/accounts:uid=1883,gid=1883,mode=0700
      - /tmp:uid=1883,gid=1883,mode=0700  # mosquitto_passwd works there
    volumes:
      - ./mosquitto:/mosquitto/config:ro
      - ./secrets/mqtt:/run/secrets/mqtt:ro
      - mosquitto:/mosquitto/data
    networks: [messages]
    ports: ["127.0.0.1:1883:1883"]
    stop_grace_period: 1m  # it saves its queues as it stops

  prometheus:
    <<: *hardened
    image: prom/prometheus:v3.5.0
    command:
      - --config.file=/etc/prometheus/prometheus.yml
      - --storage.tsdb.path=/prometheus
      - --storage.tsdb.retention.time=35d
    volumes:
      - ./prometheus:/etc/prometheus:ro
      - prometheus:/prometheus
    networks: [monitoring]
    ports: ["127.0.0.1:9090:9090"]

  grafana:
    <<: *hardened
    image: grafana/grafana:12.1.1
    environment:
      GF_SECURITY_ADMIN_PASSWORD__FILE: /run/secrets/grafana-password
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/dispatcher.json
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_ANALYTICS_CHECK_FOR_UPDATES: "false"
    tmpfs: [/tmp]
    volumes:
      - ./grafana/provisioning:/etc/grafana/provisioning:ro
      - ./grafana/dashboards:/etc/grafana/dashboards:ro
      - ./secrets/grafana:/run/secrets/grafana-password:ro
      - grafana:/var/lib/grafana
    depends_on: [prometheus]
    networks: [monitoring]
    ports: ["127.0.0.1:3000:3000"]

networks:
  messages: {}
  monitoring: {}

volumes:
  state-trm: {}
  mosquitto: {}
  prometheus: {}
  grafana: {}
