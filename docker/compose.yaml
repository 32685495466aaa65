# A broker, simulated signs and the gateway: docker compose -f docker/compose.yaml up
# For real signs, remove `signs` here and in `depends_on`, edit plant.yaml, and give the gateway
# its ports:
#   devices: [/dev/ttyUSB0]
services:
  gateway:
    build: &build {context: .., dockerfile: docker/Dockerfile}
    depends_on: [broker, signs]
    restart: unless-stopped
    read_only: true
    cap_drop: [ALL]
    environment: [TZ]
    volumes:
      - ./plant.yaml:/etc/signgate/plant.yaml:ro
      - /etc/localtime:/etc/localtime:ro  # for shifts and the signs' clocks
      - state:/var/lib/signgate

  broker:
    image: eclipse-mosquitto:2
    command: mosquitto -c /mosquitto-no-auth.conf
    restart: unless-stopped
    ports: ["127.0.0.1:1883:1883"]  # it asks for no password, so no other computer may reach it

  signs:
    build: *build
    command: sim --config /etc/signgate/plant.yaml
    volumes: ["./plant.yaml:/etc/signgate/plant.yaml:ro"]
    healthcheck: {disable: true}

volumes:
  state:
