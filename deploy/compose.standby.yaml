# Adds PostgreSQL and a standby to compose.yaml, to try failover on one machine:
#   docker compose -f compose.yaml -f compose.standby.yaml up --build --detach
# In service, each daemon has a machine of its own, and the database is replicated: see docs/standby.md.

x-database: &database
  DISPATCHER_STATE: postgresql://dispatcher@postgresql/baggage
  DISPATCHER_POSTGRESQL__PASSWORD_FILE: /run/secrets/postgresql-password

services:
  dispatcher-trm:
    environment: *database
    volumes:
      - ./secrets/postgresql:/run/secrets/postgresql-password:ro
    networks: [messages, monitoring, journal]

  dispatcher-trm-b:
    image: baggage-dispatcher
    pull_policy: never
    restart: unless-stopped
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    logging:
      driver: local
    environment:
      <<: *database
      DISPATCHER_AIRPORT: /etc/dispatcher/airport.toml
      DISPATCHER_BROKER__URL: mqtt://mosquitto:1883
      DISPATCHER_BROKER__USERNAME: dispatcher-TRM
      DISPATCHER_BROKER__PASSWORD_FILE: /run/secrets/mqtt-password
      DISPATCHER_HTTP__TOKEN_FILE: /run/secrets/http-token
      DISPATCHER_HTTP__SCREEN_TOKEN_FILE: /run/secrets/screen-token
      DISPATCHER_HTTP__HANDLER_TOKEN_FILE: /run/secrets/handler-token
      DISPATCHER_CLOCK: ${DISPATCHER_CLOCK:-wall}
    tmpfs: [/tmp]
    volumes:
      - ../config/airports/terminal.toml:/etc/dispatcher/airport.toml:ro
      - ./secrets/mqtt/dispatcher-TRM:/run/secrets/mqtt-password:ro
      - ./secrets/http/TRM:/run/secrets/http-token:ro
      - ./secrets/http/TRM.screen:/run/secrets/screen-token:ro
      - ./secrets/http/TRM.handler:/run/secrets/handler-token:ro
      - ./secrets/postgresql:/run/secrets/postgresql-password:ro
    depends_on: [dispatcher-trm]
    networks: [messages, monitoring, journal]
    ports: ["127.0.0.1:8081:8080"]

  postgresql:
    image: postgres:15-bookworm
    user: "999:999"
    restart: unless-stopped
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    logging:
      driver: local
    environment:
      POSTGRES_USER: dispatcher
      POSTGRES_DB: baggage
      POSTGRES_PASSWORD_FILE: /run/secrets/postgresql-password
    tmpfs: [/tmp, "/var/run/postgresql:uid=999,gid=999"]
    volumes:
      - ./secrets/postgresql:/run/secrets/postgresql-password:ro
      - postgresql:/var/lib/postgresql/data
    networks: [journal]

  prometheus:
    command:
      - --config.file=/etc/prometheus/prometheus.standby.yml
      - --storage.tsdb.path=/prometheus
      - --storage.tsdb.retention.time=35d

networks:
  journal: {}

volumes:
  postgresql: {}
