server:
  address: 127.0.0.1

sample:
  directory: ./target/sample # the database, snapshots and covers; delete it to start afresh
  query-delay: 300ms         # makes a miss slow enough to notice

larder:
  memory-budget: 256KB       # for books, searches and prices; small enough to watch it fill and move
  transaction-aware: true    # puts and evictions wait for the commit
  defaults:
    ttl: 10m
  snapshot:
    directory: ${sample.directory}/snapshots
    interval: 30s
  caches:
    books:
      ttl: 1h
      ttl-jitter: 10%
      stale-if-error: 1h
      persistent: true
    searches:
      policy: s3-fifo
      ttl: 1m
      stale-while-revalidate: 1m
      persistent: true
    citations:
      max-entries: 3         # small enough to watch eviction by hand
    prices:
      min-memory: 16KB       # kept even when idle, to stand in if the source breaks
      ttl: 10s
      refresh-after: 80%     # a price that is read in its last two seconds is reloaded in the background
      load-timeout: 1s
      stale-if-error: 1h
      stale-if-error-except: [dev.larder.sample.NoSuchBookException]
    covers:
      max-weight: 500000
      weigher: coverFiles
      hooks: coverFiles
      time-to-idle: 2m

# Open to all, which is safe only because the server listens on loopback.
management:
  endpoints:
    web:
      exposure:
        include: health, metrics, caches, larder, larderui, lardersnapshot
  endpoint:
    health:
      show-details: always
    larder:
      access: unrestricted
      show-keys: always
      show-values: always
    lardersnapshot:
      access: unrestricted

spring:
  application:
    name: catalogue
  datasource:
    url: jdbc:h2:file:${sample.directory}/catalogue;DB_CLOSE_ON_EXIT=FALSE;WRITE_DELAY=0
  sql:
    init:
      mode: always
  mvc:
    problemdetails:
      enabled: true
  autoconfigure:
    # Only the cluster profile uses Redis.
    exclude: org.springframework.boot.data.redis.autoconfigure.DataRedisAutoConfiguration
