package dev.larder.spring.internal.codec;

import dev.larder.snapshot.Codec;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Gives snapshots and Redis their codec, which is made when the first of them asks. */
public final class CodecProvider {

  private final Supplier<? extends Codec> source;
  private final AtomicReference<@Nullable CheckedCodec> codec = new AtomicReference<>();

  /** Creates a provider of what the source returns. */
  public CodecProvider(Supplier<? extends Codec> source) {
    this.source = source;
  }

  /** Returns a provider of the default codec, which allows these packages. */
  public static CodecProvider standard(ClassLoader classLoader, Collection<String> packages) {
    return new CodecProvider(() -> new DefaultCodec(classLoader, packages, List.of()));
  }

  /**
   * Returns the codec. It logs its failures once per type and throws them as exceptions, so a
   * caller only has to skip the entry and count it.
   */
  public CheckedCodec get() {
    // No lock, as the source may create a bean. Of two that race, one is dropped unused.
    if (codec.get() == null) {
      codec.compareAndSet(null, new CheckedCodec(source.get()));
    }
    return Objects.requireNonNull(codec.get());
  }
}
