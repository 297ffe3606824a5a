package dev.larder.spring.internal.snapshot;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The directory's files at one moment, sorted by kind and cache. All caches share one listing, so
 * that work grows with their number and not with its square. {@link CacheFiles} explains the names.
 */
final class DirectoryListing {
  static final String SNAPSHOT = ".snapshot";
  static final String PROCESS = ".process";

  private static final Pattern NUMBERED =
      Pattern.compile("([^.]+)\\.([0-9a-f]{16})-(\\d{1,18})\\.(log|tmp)");
  private static final Pattern PROCESS_FILE = Pattern.compile("([0-9a-f]{16})\\.process");
  private static final Pattern SET_ASIDE = Pattern.compile("([^.]+)\\.\\d{13,}\\.unreadable");

  /** A log or a temporary file. Of one process's files, the later has the higher number. */
  record NumberedFile(Path path, String process, long number) {}

  private final int size;
  private final Set<String> snapshots = new HashSet<>();
  private final Set<String> processes = new HashSet<>();
  private final List<NumberedFile> temporaries = new ArrayList<>();
  private final Map<String, List<NumberedFile>> logs = new HashMap<>();
  private final Map<String, List<Path>> setAside = new HashMap<>();

  DirectoryListing(Path directory, List<String> names) {
    size = names.size();
    names.forEach(name -> add(directory, name));
  }

  private void add(Path directory, String name) {
    if (name.endsWith(SNAPSHOT)) {
      snapshots.add(name);
      return;
    }
    Matcher match = NUMBERED.matcher(name);
    if (match.matches()) {
      var file =
          new NumberedFile(directory.resolve(name), match.group(2), Long.parseLong(match.group(3)));
      processes.add(file.process);
      if (match.group(4).equals("tmp")) {
        temporaries.add(file);
      } else {
        logs.computeIfAbsent(match.group(1), stem -> new ArrayList<>()).add(file);
      }
    } else if (match.usePattern(PROCESS_FILE).matches()) {
      processes.add(match.group(1));
    } else if (match.usePattern(SET_ASIDE).matches()) {
      setAside
          .computeIfAbsent(match.group(1), stem -> new ArrayList<>())
          .add(directory.resolve(name));
    }
  }

  /** Returns how many files there are, Larder's or not. */
  int size() {
    return size;
  }

  /** Returns the file names of the snapshots. */
  Set<String> snapshots() {
    return snapshots;
  }

  /** Returns each cache that has a snapshot or a log, with its name if a file shows that. */
  Map<String, String> cachesByStem() {
    Map<String, String> caches = new HashMap<>();
    logs.keySet().forEach(stem -> caches.put(stem, stem));
    for (String file : snapshots) {
      String name = file.substring(0, file.length() - SNAPSHOT.length());
      String stem = CacheFiles.stemOfSnapshot(name);
      caches.merge(stem, name, (known, other) -> known.equals(stem) ? other : known);
    }
    return caches;
  }

  /** Returns the id of each process that has any file here. */
  Set<String> processes() {
    return processes;
  }

  List<NumberedFile> temporaries() {
    return temporaries;
  }

  List<NumberedFile> logs(String stem) {
    return logs.getOrDefault(stem, List.of());
  }

  /** Returns a cache's unreadable snapshots, the oldest first. */
  List<Path> setAside(String stem) {
    return setAside.getOrDefault(stem, List.of()).stream().sorted().toList();
  }
}
