# Build from the top of the repository: docker build -f docker/Dockerfile -t signgate .
FROM debian:12-slim AS build
COPY . /src
RUN /src/scripts/package

FROM debian:12-slim
COPY --from=build /src/build/*.deb /src/docker/install /tmp/
RUN /tmp/install
USER signgate
# SQLite sorts a long history in a temporary file, and all else may be read-only.
ENV STATE_DIRECTORY=/var/lib/signgate SQLITE_TMPDIR=/var/lib/signgate
VOLUME /var/lib/signgate
HEALTHCHECK --interval=15s CMD ["signgate", "status", "--config", "/etc/signgate/plant.yaml"]
ENTRYPOINT ["signgate"]
CMD ["run", "--last-good", "--config", "/etc/signgate/plant.yaml"]
