spring:
  application.name: compatibility
  main.banner-mode: off
server:
  address: 127.0.0.1
  port: 0
larder:
  defaults:
    ttl: 10m
  caches:
    books:
      max-memory: 1MB
      persistent: true
  snapshot:
    directory: ${work.directory}
management:
  endpoints:
    web.exposure.include: "*"
  endpoint:
    health.show-details: always
    larder:
      access: unrestricted
      show-keys: always
      show-values: always
    lardersnapshot.access: unrestricted
