package dev.larder.spring.internal.codec;

import dev.larder.snapshot.Codec;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * The default codec. A Kryo serves one thread at a time, so each call borrows one from a small pool
 * and makes its own if none is idle. Nothing waits, and nothing is kept per thread.
 */
final class KryoCodec implements Codec {

  private final String version;
  private final StoredTypes types;
  private final Slot[] slots =
      new Slot[Math.max(16, 2 * Runtime.getRuntime().availableProcessors())];

  private KryoCodec(String version, StoredTypes types) {
    this.version = version;
    this.types = types;
    Arrays.setAll(slots, i -> new Slot());
  }

  static Codec create(String version, ClassLoader classLoader, AllowList allowed) {
    KryoCodec codec = new KryoCodec(version, new StoredTypes(classLoader, allowed));
    // A Kryo that does not fit fails here, at start-up.
    codec.decode(codec.encode(""));
    return codec;
  }

  @Override
  public String name() {
    return KryoRelease.NAME;
  }

  @Override
  public String version() {
    return version;
  }

  @Override
  public byte[] encode(Object object) {
    Slot slot = borrow();
    try {
      return slot.graph().encode(object);
    } finally {
      slot.taken.setRelease(false);
    }
  }

  @Override
  public Object decode(byte[] bytes) {
    Slot slot = borrow();
    try {
      return slot.graph().decode(bytes);
    } finally {
      slot.taken.setRelease(false);
    }
  }

  private Slot borrow() {
    for (Slot slot : slots) {
      if (!slot.taken.get() && slot.taken.compareAndSet(false, true)) {
        return slot;
      }
    }
    return new Slot();
  }

  private final class Slot {

    final AtomicBoolean taken = new AtomicBoolean();
    private @Nullable ObjectGraph graph;

    ObjectGraph graph() {
      if (graph == null || !graph.isReusable()) {
        graph = new ObjectGraph(types);
      }
      return graph;
    }
  }
}
