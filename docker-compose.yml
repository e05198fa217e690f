# docs/deploying.md explains the variables, the replicas and the profiles.
name: lca

services:
  lca:
    build: .
    restart: unless-stopped
    environment:
      LCA_STORE: redis://redis:6379
      LCA_WRITE_KEYS: ${LCA_WRITE_KEYS:-}
      LCA_READ_KEYS: ${LCA_READ_KEYS:-}
      LCA_DATABASE_SHOP: ${LCA_DATABASE_SHOP:-}
      # The port is published on loopback alone. Set keys before you publish it more widely.
      LCA_ALLOW_OPEN: "true"
      # .env also holds the secrets of other services. These lines override it, to keep them out of this container.
      POSTGRES_PASSWORD: ""
      METRICS_KEY: ""
    env_file:
      - path: .env
        required: false
    ports:
      - 127.0.0.1:${HOST_PORTS:-8000}:8000
    networks: [default, store]
    cap_drop: [ALL]
    depends_on:
      redis:
        condition: service_healthy

  redis:
    image: redis:7.4-alpine
    restart: unless-stopped
    command: >-
      redis-server --appendonly yes --appendfsync always --save ""
      --maxmemory ${REDIS_MAXMEMORY:-0} --maxmemory-policy noeviction
    volumes:
      - redis:/data
    networks: [store]
    healthcheck:
      test: redis-cli ping | grep -q PONG
      interval: 2s
      start_period: 10m

  postgres:
    image: postgres:17-alpine
    profiles: [postgres]
    restart: unless-stopped
    environment:
      POSTGRES_DB: shop
      # There is no default: the image refuses to make a database without a password.
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-}
    ports:
      - 127.0.0.1:${POSTGRES_PORT:-5432}:5432
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: pg_isready --username postgres --dbname shop
      interval: 2s
      start_period: 1m

  prometheus:
    image: prom/prometheus:v3.5.0
    profiles: [monitoring]
    restart: unless-stopped
    volumes:
      - ./deploy/prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - prometheus:/prometheus
    configs:
      - source: metrics-key
        target: /etc/prometheus/metrics-key

  grafana:
    image: grafana/grafana:12.1.0
    profiles: [monitoring]
    restart: unless-stopped
    environment:
      # Anyone on this machine may look, and there is no account with a default password.
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_AUTH_DISABLE_LOGIN_FORM: "true"
      GF_AUTH_BASIC_ENABLED: "false"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/lca.json
    ports:
      - 127.0.0.1:3000:3000
    volumes:
      - ./deploy/grafana-dashboard.json:/etc/grafana/dashboards/lca.json:ro
      - ./deploy/grafana-datasource.yml:/etc/grafana/provisioning/datasources/lca.yml:ro
    depends_on: [prometheus]

configs:
  metrics-key:
    content: ${METRICS_KEY:-none}

networks:
  store:
    internal: true

volumes:
  redis:
  postgres:
  prometheus:
