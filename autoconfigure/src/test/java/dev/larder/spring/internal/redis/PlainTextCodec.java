package dev.larder.spring.internal.redis;

import dev.larder.snapshot.Codec;
import java.util.function.Consumer;

/** A codec for text alone, whose bytes a test can spell out. It tells the test of each use. */
record PlainTextCodec(String version, Consumer<String> onUse) implements Codec {

  @Override
  public String name() {
    return "text";
  }

  @Override
  public byte[] encode(Object object) {
    onUse.accept("encode " + object);
    return Bytes.of((String) object);
  }

  @Override
  public Object decode(byte[] bytes) {
    onUse.accept("decode " + Bytes.text(bytes));
    return Bytes.text(bytes);
  }
}
