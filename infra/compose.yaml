# The whole stack on one machine, for trying it out: two instances, PostgreSQL, EventStoreDB and Kafka.
#   export WHOCOULD_ADMIN_KEY=choose-a-long-secret
#   docker compose -f infra/compose.yaml up --build
# The services trust their private network. Only loopback ports are published.
name: whocould

x-instance: &instance
  build: { context: .., dockerfile: infra/Dockerfile }
  restart: unless-stopped
  stop_grace_period: 30s
  # The instances share the signing key in it.
  volumes: ['signing:/data']
  environment:
    WHOCOULD_ADMIN_KEY: ${WHOCOULD_ADMIN_KEY:?Set it to 16 characters or more}
    WHOCOULD_DATABASE_URL: postgres://postgres@postgres/whocould
    # Remove this line to keep the log in PostgreSQL, which takes larger batches.
    WHOCOULD_EVENTSTORE_URL: esdb://eventstore:2113?tls=false
    WHOCOULD_KAFKA_BROKERS: kafka:19092
  depends_on:
    postgres: { condition: service_healthy }
    eventstore: { condition: service_healthy }
    kafka: { condition: service_started }

services:
  first:
    <<: *instance
    ports: ['127.0.0.1:8080:8080']
  second:
    <<: *instance
    ports: ['127.0.0.1:8081:8080']

  postgres:
    image: postgres:15
    environment: { POSTGRES_DB: whocould, POSTGRES_HOST_AUTH_METHOD: trust }
    volumes: ['postgres:/var/lib/postgresql/data']
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1]
      interval: 3s
      retries: 20

  eventstore:
    image: eventstore/eventstore:24.10
    environment: { EVENTSTORE_INSECURE: 'true' }
    volumes: ['eventstore:/var/lib/eventstore']
    healthcheck:
      test: [CMD, curl, --fail, 'http://127.0.0.1:2113/health/live']
      interval: 3s
      retries: 40

  kafka:
    image: apache/kafka:4.1.2
    ports: ['127.0.0.1:9092:9092']
    volumes: ['kafka:/var/lib/kafka/data']
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@kafka:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_INTER_BROKER_LISTENER_NAME: INSIDE
      KAFKA_LISTENERS: INSIDE://:19092,OUTSIDE://:9092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: INSIDE://kafka:19092,OUTSIDE://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: INSIDE:PLAINTEXT,OUTSIDE:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1

volumes:
  signing:
  postgres:
  eventstore:
  kafka:
