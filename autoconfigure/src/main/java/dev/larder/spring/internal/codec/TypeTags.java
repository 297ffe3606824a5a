package dev.larder.spring.internal.codec;

import com.esotericsoftware.kryo.Registration;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import com.esotericsoftware.kryo.util.DefaultClassResolver;
import com.esotericsoftware.kryo.util.IdentityMap;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Writes and reads the number that precedes each object and tells its type.
 *
 * <pre>
 * 0     null
 * 1     a class new to this graph; its fingerprint and name follow
 * 2     a class named earlier in this graph; its position among those follows
 * 3...  a built-in type
 * </pre>
 */
final class TypeTags extends DefaultClassResolver {

  private static final int NULL = 0;
  private static final int NAMED = 1;
  private static final int REPEATED = 2;

  private final StoredTypes types;
  private final List<StoredType> named = new ArrayList<>();
  private final IdentityMap<Class<?>, StoredType> seen = new IdentityMap<>();

  TypeTags(StoredTypes types) {
    this.types = types;
  }

  /** Keeps a table of its own, since each object is asked about up to three times. */
  StoredType typeOf(Class<?> type) {
    StoredType stored = seen.get(type);
    if (stored == null) {
      stored = types.of(type);
      seen.put(type, stored);
    }
    return stored;
  }

  @Override
  @SuppressWarnings("rawtypes") // Kryo's signature
  public @Nullable Registration writeClass(Output out, @Nullable Class type) {
    if (type == null) {
      out.writeVarInt(NULL, true);
      return null;
    }
    StoredType stored = typeOf(type);
    if (stored.isBuiltIn()) {
      out.writeVarInt(stored.getId(), true);
      return stored;
    }
    int position = named.indexOf(stored);
    if (position < 0) {
      named.add(stored);
      out.writeVarInt(NAMED, true);
      stored.writeName(out);
    } else {
      out.writeVarInt(REPEATED, true);
      out.writeVarInt(position, true);
    }
    return stored;
  }

  @Override
  public @Nullable Registration readClass(Input in) {
    int tag = in.readVarInt(true);
    return switch (tag) {
      case NULL -> null;
      case NAMED -> {
        StoredType stored = types.readName(in);
        named.add(stored);
        yield stored;
      }
      case REPEATED -> {
        int position = in.readVarInt(true);
        if (position < 0 || position >= named.size()) {
          throw Refusal.damaged("it refers to a class that it does not name");
        }
        yield named.get(position);
      }
      default -> types.builtIn(tag);
    };
  }

  @Override
  public void reset() {
    named.clear();
  }
}
