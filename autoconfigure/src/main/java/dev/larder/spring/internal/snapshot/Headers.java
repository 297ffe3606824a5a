package dev.larder.spring.internal.snapshot;

import static dev.larder.spring.internal.settings.InvalidSettingException.quote;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.larder.snapshot.Codec;
import dev.larder.snapshot.SnapshotHeader;
import dev.larder.spring.internal.registry.ManagedCache;
import dev.larder.spring.internal.settings.GlobalSettings;
import java.time.Clock;
import java.time.Duration;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Makes the headers of this application's snapshots, and judges those that it finds. */
final class Headers {
  private static final String POSITION = "position";
  private static final String TTL = "ttl";
  private static final String ENTRIES = "entries";
  private static final String TAG_SCHEME = "tag-scheme";
  private static final String LOG_GRACE = "log-grace";
  private static final int MAX_TEXT = 4096;

  /** A snapshot that is further in the future than this has no age that could be trusted. */
  private static final Duration MAX_SKEW = Duration.ofMinutes(1);

  private final GlobalSettings.Snapshot settings;
  private final Clock clock;

  Headers(GlobalSettings.Snapshot settings, Clock clock) {
    this.settings = settings;
    this.clock = clock;
  }

  /** Takes a {@link RemoteChanges#position} that was read before any entry is. */
  SnapshotHeader create(ManagedCache cache, Codec codec, @Nullable String position) {
    Map<String, String> attributes = new HashMap<>();
    attributes.put(LOG_GRACE, Long.toString(LogReaders.GRACE.toMillis()));
    attributes.put(ENTRIES, Long.toString(cache.engine().size()));
    String tagScheme = cache.tagScheme();
    if (!tagScheme.isEmpty()) {
      attributes.put(TAG_SCHEME, tagScheme);
    }
    if (position != null) {
      attributes.put(POSITION, position);
    }
    Duration ttl = cache.settings().ttl();
    if (ttl != null) {
      attributes.put(TTL, Long.toString(SavedDeadlines.millis(ttl)));
    }
    return new SnapshotHeader(
        storable(cache.name()),
        clock.instant(),
        policyOf(cache),
        codec.name(),
        codec.version(),
        storable(settings.version()),
        attributes);
  }

  /** Returns why a snapshot with this header must not be restored, or null if it may be. */
  @Nullable String objection(String cacheName, Codec codec, SnapshotHeader header) {
    if (!isOf(cacheName, header)) {
      return "it belongs to the cache " + quote(header.cacheName());
    } else if (!header.codecName().equals(codec.name())
        || !header.codecVersion().equals(codec.version())) {
      return "it was written by the codec %s, and the application has %s"
          .formatted(
              quote(header.codecName() + " " + header.codecVersion()),
              quote(codec.name() + " " + codec.version()));
    } else if (lead(header).compareTo(MAX_SKEW) > 0) {
      return "it is from " + header.savedAt() + ", which by this clock is in the future";
    }
    return whyOutdated(header);
  }

  /** Returns the objections that follow from the settings alone. */
  @Nullable String whyOutdated(SnapshotHeader header) {
    Duration maxAge = settings.maxAge();
    if (!header.label().equals(storable(settings.version()))) {
      return "its larder.snapshot.version is %s, not %s"
          .formatted(quote(header.label()), quote(settings.version()));
    } else if (maxAge != null && lead(header).negated().compareTo(maxAge) > 0) {
      return "it is from " + header.savedAt() + ", older than larder.snapshot.max-age";
    }
    return null;
  }

  /** Returns how far the time of the save lies ahead of this clock. */
  private Duration lead(SnapshotHeader header) {
    return Duration.between(clock.instant(), header.savedAt());
  }

  static boolean isOf(String cacheName, SnapshotHeader header) {
    return header.cacheName().equals(storable(cacheName));
  }

  static boolean hasPolicyOf(ManagedCache cache, SnapshotHeader header) {
    return header.policy().equals(policyOf(cache));
  }

  static @Nullable String position(SnapshotHeader header) {
    return header.attributes().get(POSITION);
  }

  /** Returns how the saver tagged the cache. {@link EvictedTags} explains schemes. */
  static String tagScheme(SnapshotHeader header) {
    return header.attributes().getOrDefault(TAG_SCHEME, "");
  }

  /** Returns the cache's {@code ttl} setting at the time of the save, if it had one. */
  static @Nullable Duration ttl(SnapshotHeader header) {
    return duration(header, TTL);
  }

  /**
   * Returns how long the saver keeps finished logs for others to read. Release d95b9a6 keeps none.
   */
  static Duration logGrace(SnapshotHeader header) {
    Duration grace = duration(header, LOG_GRACE);
    return grace == null ? Duration.ZERO : grace;
  }

  /** Returns about how many entries follow, or -1 if the header does not say. */
  static long entries(SnapshotHeader header) {
    return number(header, ENTRIES);
  }

  private static @Nullable Duration duration(SnapshotHeader header, String attribute) {
    long millis = number(header, attribute);
    return millis < 0 ? null : Duration.ofMillis(millis);
  }

  private static long number(SnapshotHeader header, String attribute) {
    String digits = header.attributes().getOrDefault(attribute, "");
    return digits.matches("\\d{1,18}") ? Long.parseLong(digits) : -1;
  }

  private static String policyOf(ManagedCache cache) {
    return cache.engine().contents().policy().name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** Returns the text as a header can hold it: not too long, and without unpaired surrogates. */
  private static String storable(String text) {
    return new String(text.substring(0, Math.min(text.length(), MAX_TEXT)).getBytes(UTF_8), UTF_8);
  }
}
