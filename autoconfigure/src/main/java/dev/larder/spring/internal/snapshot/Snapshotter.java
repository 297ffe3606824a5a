package dev.larder.spring.internal.snapshot;

import static dev.larder.snapshot.SnapshotEntry.NEVER;
import static dev.larder.spring.internal.settings.InvalidSettingException.quote;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.larder.snapshot.Codec;
import dev.larder.snapshot.SnapshotEntry;
import dev.larder.snapshot.SnapshotHeader;
import dev.larder.snapshot.SnapshotReader;
import dev.larder.spring.internal.registry.ManagedCache;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Clock;
import java.time.Duration;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Moves entries between a cache and a snapshot's stream. It knows nothing of files. */
final class Snapshotter {
  static final String POSITION = "position";

  private static final String TTL = "ttl";
  private static final int MAX_TEXT = 4096;

  /** How far the clock of the machine that saved may be ahead of ours. */
  private static final Duration MAX_SKEW = Duration.ofMinutes(1);

  private final Codec codec;
  private final String label;
  private final Clock clock;

  /** Makes one that writes with this codec and {@code larder.snapshot.version}. */
  Snapshotter(Codec codec, String label, Clock clock) {
    this.codec = codec;
    this.label = label;
    this.clock = clock;
  }

  /**
   * What a save or a restore did.
   *
   * @param entries those that were written, or that the cache holds afterwards
   * @param skipped those that could not be encoded, or decoded
   */
  record Counts(long entries, long skipped) {}

  /**
   * Writes the whole cache, with a {@link RemoteChanges#position} that was taken before this call.
   */
  Counts write(ManagedCache cache, @Nullable String position, OutputStream out) throws IOException {
    Export export = new Export(header(cache, position), cache.engine(), codec, clock, out);
    while (!export.isFinished()) {
      export.step();
    }
    return export.counts();
  }

  /** As {@link #write}, but encodes the entries only as the stream is read. */
  InputStream stream(ManagedCache cache, @Nullable String position) throws IOException {
    return new ExportStream(header(cache, position), cache.engine(), codec, clock);
  }

  private SnapshotHeader header(ManagedCache cache, @Nullable String position) {
    Map<String, String> attributes = new HashMap<>();
    if (position != null) {
      attributes.put(POSITION, position);
    }
    Duration ttl = cache.settings().ttl();
    if (ttl != null) {
      attributes.put(TTL, Long.toString(millis(ttl)));
    }
    return new SnapshotHeader(
        storable(cache.name()),
        clock.instant(),
        policyOf(cache),
        codec.name(),
        codec.version(),
        storable(label),
        attributes);
  }

  /** Returns why a snapshot with this header must not be restored, or null if it may be. */
  @Nullable String objection(ManagedCache cache, SnapshotHeader header, @Nullable Duration maxAge) {
    Duration age = Duration.between(header.savedAt(), clock.instant());
    if (!isOf(cache.name(), header)) {
      return "it belongs to the cache " + quote(header.cacheName());
    } else if (!header.label().equals(storable(label))) {
      return "its larder.snapshot.version is %s, not %s"
          .formatted(quote(header.label()), quote(label));
    } else if (!header.codecName().equals(codec.name())
        || !header.codecVersion().equals(codec.version())) {
      return "it was written by the codec %s, and the application has %s"
          .formatted(
              quote(header.codecName() + " " + header.codecVersion()),
              quote(codec.name() + " " + codec.version()));
    } else if (maxAge != null && age.compareTo(maxAge) > 0) {
      return "it is from " + header.savedAt() + ", older than larder.snapshot.max-age";
    } else if (age.plus(MAX_SKEW).isNegative()) {
      return "it is from " + header.savedAt() + ", which by this clock is in the future";
    }
    return null;
  }

  static boolean isOf(String cacheName, SnapshotHeader header) {
    return header.cacheName().equals(storable(cacheName));
  }

  /** Adds the snapshot's entries, but for the changed keys, until the cache is full. */
  Counts restore(ManagedCache cache, SnapshotReader reader, Set<Object> changedKeys)
      throws IOException {
    SnapshotHeader header = reader.header();
    long savedAt = header.savedAt().toEpochMilli();
    long ttlCap = deadline(savedAt, shortenedTtl(cache, header));
    long idleCap = deadline(savedAt, cache.settings().timeToIdle());
    boolean samePolicy = header.policy().equals(policyOf(cache));
    long skipped = 0;
    for (SnapshotEntry entry = reader.next(); entry != null; entry = reader.next()) {
      try {
        Object key = codec.decode(entry.key());
        if (changedKeys.contains(key)) {
          continue;
        }
        byte[] bytes = entry.value();
        Object value = bytes == null ? null : codec.decode(bytes);
        Duration ttl = timeLeft(Math.min(entry.ttlDeadline(), ttlCap), savedAt);
        Duration idle = timeLeft(Math.min(entry.idleDeadline(), idleCap), savedAt);
        boolean wanted = value != null || cache.settings().cacheNullValues();
        int frequency = samePolicy ? entry.frequency() : 0;
        if (wanted && !cache.engine().restore(key, value, ttl, idle, frequency)) {
          break;
        }
      } catch (Exception loggedByTheCodec) {
        skipped++;
      }
    }
    return new Counts(cache.engine().size(), skipped);
  }

  /** An unchanged TTL caps nothing, since an entry may have been given a longer one of its own. */
  private static @Nullable Duration shortenedTtl(ManagedCache cache, SnapshotHeader header) {
    Duration ttl = cache.settings().ttl();
    String saved = header.attributes().getOrDefault(TTL, "");
    boolean kept =
        ttl != null && saved.matches("\\d{1,18}") && Long.parseLong(saved) <= millis(ttl);
    return kept ? null : ttl;
  }

  /** A clock that is behind the saver's counts as no downtime, so that it lengthens no life. */
  private @Nullable Duration timeLeft(long deadline, long savedAt) {
    if (deadline == NEVER) {
      return null;
    }
    return Duration.ofMillis(deadline).minusMillis(Math.max(clock.millis(), savedAt));
  }

  static long deadline(long now, @Nullable Duration left) {
    return left == null ? NEVER : now + millis(left);
  }

  /** Saturates at millions of years, far enough from the limits for deadlines not to overflow. */
  private static long millis(Duration duration) {
    long limit = 1L << 59;
    return Math.max(-limit, Math.min(limit, TimeUnit.MILLISECONDS.convert(duration)));
  }

  private static String policyOf(ManagedCache cache) {
    return cache.engine().policy().name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** Returns the text as a header can hold it: not too long, and without unpaired surrogates. */
  private static String storable(String text) {
    return new String(text.substring(0, Math.min(text.length(), MAX_TEXT)).getBytes(UTF_8), UTF_8);
  }
}
