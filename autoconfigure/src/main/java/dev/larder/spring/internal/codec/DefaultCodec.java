package dev.larder.spring.internal.codec;

import dev.larder.snapshot.Codec;
import dev.larder.spring.StandIn;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The default codec. Its name is that of the library whose encoding of numbers, text and references
 * the format follows, and stands in every snapshot's header.
 */
final class DefaultCodec implements Codec {

  private final StoredTypes types;

  /** Null in a codec that many threads share, where each call makes its own. */
  private final @Nullable GraphReader reader;

  DefaultCodec(ClassLoader classLoader, Collection<String> packages, List<StandIn<?, ?>> standIns) {
    this.types = new StoredTypes(classLoader, new AllowList(packages), new StandIns(standIns));
    this.reader = null;
  }

  private DefaultCodec(StoredTypes types) {
    this.types = types;
    this.reader = new GraphReader(types);
  }

  /** See {@link CheckedCodec#forOneThread}. */
  DefaultCodec forOneThread() {
    return new DefaultCodec(types);
  }

  @Override
  public String name() {
    return "kryo";
  }

  @Override
  public String version() {
    return "1";
  }

  @Override
  public byte[] encode(Object object) {
    return encodeWithNames(object).bytes();
  }

  Encoded encodeWithNames(Object object) {
    GraphWriter out = new GraphWriter(types);
    byte[] bytes = out.encode(object);
    if (out.needsTrialRead()) {
      decode(bytes);
    }
    return new Encoded(bytes, out.names());
  }

  @Override
  public Object decode(byte[] bytes) {
    return (reader == null ? new GraphReader(types) : reader).decode(bytes);
  }
}
