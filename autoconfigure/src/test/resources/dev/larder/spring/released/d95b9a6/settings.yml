spring.cache.cache-names: books, pages, com.acme.Book, userProfiles, my-cache, unset
larder:
  enabled: yes
  transaction-aware: on
  snapshot:
    directory: ${work}/larder
    interval: 10 m
    max-age: NONE
    version: "1.10"
  serialization:
    allowed-packages:
      - com.acme.model
      - org.example.*
  cluster:
    namespace: my shop
    timeout: PT20S
    max-staleness: 1h
  defaults:
    max-entries: 10_000
    ttl: 10m
    ttl-jitter: 10%
    hooks: audit
  caches:
    books:
      max-memory: 64MB
      policy: s3-fifo
      size-advice: false
      ttl: PT1H30M
      ttl-jitter: 0.25
      time-to-idle: 7d
      expiry: untilMidnight
      stale-while-revalidate: 30s
      stale-if-error: 2h
      cache-null-values: no
      evicter: keeper
      prefetch-concurrency: 0
      persistent: true
      cluster: shared
    pages:
      maxWeight: 1_000_000
      weigher: pageCount
      policy: LFU
      ttl: none
      hooks: none
      serve_stale_once: 500ms
      closeOnRemoval: true
    "[com.acme.Book]":
      max-entries: -1
      policy: fifo
      cluster: INVALIDATE
    user-profiles:
      max-memory: 64 mb
      policy: S3_FIFO
      ttl: 0
      cluster: none
    my-cache:
      max-memory: 2GiB
      weigher: pageCount
      policy: s3fifo
      ttl: -1s
management.endpoint.larder:
  show-keys: always
  show-values: when-authorized
  roles: [ADMIN]
