package dev.larder.spring.internal.codec;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.KryoException;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.KryoBufferOverflowException;
import com.esotericsoftware.kryo.io.Output;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A Kryo that writes or reads one key or value, within the limits.
 *
 * <p>Every object, however deep, is written with its type, so that each class is checked where it
 * occurs and not assumed from a field's declaration.
 */
final class ObjectGraph extends Kryo {

  static final int MAX_DEPTH = 256;
  static final int MAX_BYTES = 64 << 20;

  private static final int FIRST_BUFFER = 512;
  private static final int KEPT_BUFFER = 64 << 10;
  private static final byte[] NO_BYTES = {};
  private static final int MAX_FAILED_READS = 1000;

  private final TypeTags tags;
  private final SharedObjects shared;
  private final List<Runnable> checks = new ArrayList<>();
  private Output output = new Output(FIRST_BUFFER, MAX_BYTES);
  private Input input = new Input(NO_BYTES);
  private int elementsLeft;
  private int failedReads;

  ObjectGraph(StoredTypes types) {
    this(new TypeTags(types));
  }

  private ObjectGraph(TypeTags tags) {
    this(tags, new SharedObjects(tags));
  }

  private ObjectGraph(TypeTags tags, SharedObjects shared) {
    super(tags, shared);
    this.tags = tags;
    this.shared = shared;
    setAutoReset(false);
  }

  byte[] encode(Object object) {
    try {
      writeClassAndObject(output, object);
      return output.toBytes();
    } catch (KryoBufferOverflowException e) {
      throw Refusal.overLimit(
          object.getClass().getTypeName(), "takes more than " + (MAX_BYTES >> 20) + " MB");
    } finally {
      reset();
      output.reset();
      if (output.getBuffer().length > KEPT_BUFFER) {
        output = new Output(FIRST_BUFFER, MAX_BYTES);
      }
    }
  }

  Object decode(byte[] bytes) {
    if (bytes.length > MAX_BYTES) {
      throw Refusal.damaged("it is longer than any entry");
    }
    input.setBuffer(bytes);
    elementsLeft = bytes.length;
    failedReads++;
    try {
      Object object = readClassAndObject(input);
      if (object == null || input.position() != bytes.length) {
        throw Refusal.damaged("it is not one object");
      }
      if (shared.sawReference()) {
        checks.forEach(Runnable::run);
      }
      failedReads--;
      return object;
    } catch (KryoException e) {
      throw e.getCause() instanceof Refusal refusal
          ? refusal
          : Refusal.damaged("it ends early or makes no sense");
    } catch (StackOverflowError e) {
      throw Refusal.damaged("a hash code or a comparison never ends");
    } finally {
      reset();
      checks.clear();
      if (bytes.length > FIRST_BUFFER) {
        input = new Input(NO_BYTES); // lets go of the bytes, and of room for long strings
      }
    }
  }

  /** Each failed read leaves a few ids on a stack that Kryo's reset does not clear. */
  boolean isReusable() {
    return failedReads < MAX_FAILED_READS;
  }

  @Override
  public void writeClassAndObject(Output out, @Nullable Object object) {
    Object stored = object == null ? null : tags.typeOf(object.getClass()).substitute(object);
    if (stored != null && getDepth() >= MAX_DEPTH) {
      throw Refusal.overLimit(
          stored.getClass().getTypeName(), "is nested more than " + MAX_DEPTH + " levels deep");
    }
    super.writeClassAndObject(out, stored);
  }

  @Override
  public @Nullable Object readClassAndObject(Input in) {
    boolean tooDeep = getDepth() >= MAX_DEPTH;
    if (tooDeep && in.readByte() != NULL) {
      throw Refusal.damaged("it is nested too deeply");
    }
    return tooDeep ? null : super.readClassAndObject(in);
  }

  void writeElements(Output out, @Nullable Object[] elements) {
    out.writeVarInt(elements.length, true);
    for (Object element : elements) {
      writeClassAndObject(out, element);
    }
  }

  @Nullable Object[] readElements(Input in) {
    @Nullable Object[] elements = new Object[readLength(in)];
    for (int i = 0; i < elements.length; i++) {
      elements[i] = readClassAndObject(in);
    }
    return elements;
  }

  /**
   * Reads a number of elements. Each takes at least a byte, so all containers together cannot have
   * more than the input has bytes, and a damaged length cannot make us allocate more than that.
   */
  int readLength(Input in) {
    int length = in.readVarInt(true);
    if (length < 0 || length > elementsLeft) {
      throw Refusal.damaged("a length exceeds the data");
    }
    elementsLeft -= length;
    return length;
  }

  /** Has the check run once the graph is whole, if there may have been a cycle in it. */
  void checkAfterCycles(Runnable check) {
    checks.add(check);
  }
}
