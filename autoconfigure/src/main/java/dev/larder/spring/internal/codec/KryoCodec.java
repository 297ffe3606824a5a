package dev.larder.spring.internal.codec;

import dev.larder.snapshot.Codec;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * The default codec. A Kryo serves one thread at a time, so each call borrows one from a small pool
 * and makes its own if none is idle. Nothing waits, and nothing is kept per thread.
 */
final class KryoCodec implements Codec {

  private final String version;
  private final StoredTypes types;
  private final AtomicReferenceArray<@Nullable ObjectGraph> idle =
      new AtomicReferenceArray<>(2 * Runtime.getRuntime().availableProcessors());

  private KryoCodec(String version, StoredTypes types) {
    this.version = version;
    this.types = types;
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
    ObjectGraph graph = borrow();
    try {
      return graph.encode(object);
    } finally {
      giveBack(graph);
    }
  }

  @Override
  public Object decode(byte[] bytes) {
    ObjectGraph graph = borrow();
    try {
      return graph.decode(bytes);
    } finally {
      giveBack(graph);
    }
  }

  private ObjectGraph borrow() {
    for (int i = 0; i < idle.length(); i++) {
      ObjectGraph graph = idle.get(i);
      if (graph != null && idle.compareAndSet(i, graph, null)) {
        return graph;
      }
    }
    return new ObjectGraph(types);
  }

  private void giveBack(ObjectGraph graph) {
    for (int i = 0; i < idle.length() && graph.isReusable(); i++) {
      if (idle.get(i) == null) {
        // Should two threads take the same slot, one graph is left to the collector.
        idle.setRelease(i, graph);
        return;
      }
    }
  }
}
