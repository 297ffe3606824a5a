package dev.larder.spring.internal.redis;

import dev.larder.snapshot.Codec;

/** A codec for text alone, whose bytes a test can spell out. */
record TextCodec(String version) implements Codec {

  @Override
  public String name() {
    return "text";
  }

  @Override
  public byte[] encode(Object object) {
    return Bytes.of((String) object);
  }

  @Override
  public Object decode(byte[] bytes) {
    return Bytes.text(bytes);
  }
}
