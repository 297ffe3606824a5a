package dev.larder.spring.internal.snapshot;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.larder.snapshot.Codec;
import java.util.function.Consumer;

/** Stores strings, and lets a test act, or throw, in the middle of a save or a restore. */
final class HookedCodec implements Codec {
  volatile Consumer<Object> beforeEncode = object -> {};
  volatile Consumer<String> afterDecode = text -> {};
  volatile String version = "1";

  @Override
  public String name() {
    return "text";
  }

  @Override
  public String version() {
    return version;
  }

  @Override
  public byte[] encode(Object object) {
    beforeEncode.accept(object);
    return ((String) object).getBytes(UTF_8);
  }

  @Override
  public Object decode(byte[] bytes) {
    String text = new String(bytes, UTF_8);
    afterDecode.accept(text);
    return text;
  }
}
