package dev.larder.spring.internal.codec;

import dev.larder.snapshot.Codec;
import dev.larder.spring.StandIn;
import java.util.Collection;
import java.util.List;

/**
 * The default codec. Its name is that of the library whose encoding of numbers, text and references
 * the format follows, and stands in every snapshot's header.
 */
final class DefaultCodec implements Codec {

  private final StoredTypes types;

  DefaultCodec(ClassLoader classLoader, Collection<String> packages, List<StandIn<?, ?>> standIns) {
    this.types = new StoredTypes(classLoader, new AllowList(packages), new StandIns(standIns));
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
    return new GraphReader(types, bytes).decode();
  }
}
