# Several instances side by side, each with its own server.port, on one database and one Redis.
larder:
  defaults:
    cluster: invalidate
  snapshot:
    directory: ${sample.directory}/snapshots-${server.port:8080}
  caches:
    books:
      cluster: shared
    prices:
      cluster: shared
      cluster-sync: true

spring:
  autoconfigure:
    exclude: []
  data:
    redis:
      host: 127.0.0.1
      repositories:
        enabled: false
  datasource:
    # The first instance opens the file and serves it to the others.
    url: jdbc:h2:file:${sample.directory}/catalogue;AUTO_SERVER=TRUE;WRITE_DELAY=0

management:
  health:
    redis:
      enabled: false   # the catalogue works without Redis, so its absence is not DOWN
