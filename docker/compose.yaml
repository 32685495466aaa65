# A broker, simulated signs and the gateway: docker compose -f docker/compose.yaml up
# For real signs, remove `signs`, edit plant.yaml, and give the gateway its ports:
#   devices: [/dev/ttyUSB0]
services:
  broker:
    image: eclipse-mosquitto:2
    command: mosquitto -c /mosquitto-no-auth.conf
    ports: ["127.0.0.1:1883:1883"]

  signs:
    build: &build {context: .., dockerfile: docker/Dockerfile}
    command: sim --config /etc/signgate/plant.yaml
    volumes: ["./plant.yaml:/etc/signgate/plant.yaml:ro"]
    healthcheck: {disable: true}

  gateway:
    build: *build
    depends_on: [broker, signs]
    restart: unless-stopped
    read_only: true
    cap_drop: [ALL]
    environment: [TZ]
    volumes: ["./plant.yaml:/etc/signgate/plant.yaml:ro", "state:/var/lib/signgate"]

volumes:
  state:
