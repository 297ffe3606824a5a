package dev.larder.spring.corpus;

import java.io.Externalizable;
import java.io.IOException;
import java.io.ObjectInput;
import java.io.ObjectInputStream;
import java.io.ObjectOutput;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.time.DayOfWeek;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import org.springframework.beans.BeanUtils;
import org.springframework.util.ClassUtils;

/** An application's own classes, each with a habit that a copy of its fields would not survive. */
final class OwnSpecimens {

  private static final String KOTLIN = OwnSpecimens.class.getPackageName() + ".KotlinSpecimens";

  private OwnSpecimens() {}

  static void java(Shelf shelf) {
    shelf.add("hook in the subclass", () -> new Basket("pear"));
    shelf.add("Externalizable", () -> new Ticket("A7"));
    shelf.add("constant", () -> Token.ANONYMOUS);
    shelf.add("lookalike of a constant", Token::new);
    shelf.add("bytes beside a constant", () -> new Blob(new byte[] {1}, new Blob.Kind("png")));
    shelf.add("part beside a constant", () -> new Blob(new byte[0], new Blob.Kind("png")));
    shelf.add("constant with parts", () -> Blob.EMPTY);
    shelf.add("constant in a holder", Registry::get);
    shelf.add("constant of a value class", () -> Fee.STANDARD);
    shelf.add("value beside a constant", () -> new Fee(7));
    shelf.add("singleton by writeReplace", Nobody::get);
    shelf.add("lambda as a comparator", () -> Shelf.filled(new TreeMap<>(Fee.BY_LENGTH)));
    shelf.add("converting record", () -> new Price(5));
    shelf.add("record that converts in place", () -> new Prices(new ArrayList<>(List.of(5L))));
    shelf.add(
        "normalizing record",
        () -> new Tags(" A ", Shelf.words(), new ArrayDeque<>(Shelf.words())));
    shelf.add("lazy hash", () -> new LazyHash(DayOfWeek.MONDAY));
    shelf.add("lazy hash in a set", () -> new HashSet<>(Set.of(new LazyHash(DayOfWeek.MONDAY))));
    shelf.add("fixed hash of text", () -> new FixedHash("a"));
    shelf.add("fixed hash of an enum", () -> new FixedHash(DayOfWeek.MONDAY));
    shelf.add("fixed hash of a class", () -> new TypedHash("a"));
    shelf.add("hash as a component", () -> Shift.on(DayOfWeek.MONDAY));
    shelf.add("id as hash", () -> new Row(7, DayOfWeek.MONDAY));
  }

  /** Adds nothing if the build has not compiled them, as under {@code -Dquick}. */
  @SuppressWarnings("unchecked")
  static void kotlin(Shelf shelf) {
    if (hasKotlin()) {
      Object recipes = BeanUtils.instantiateClass(ClassUtils.resolveClassName(KOTLIN, null));
      ((Supplier<Map<String, Callable<Object>>>) recipes).get().forEach(shelf::add);
    }
  }

  static boolean hasKotlin() {
    return ClassUtils.isPresent(KOTLIN, null);
  }

  static class Container {
    transient String content;

    @Override
    public String toString() {
      return "holds " + content;
    }
  }

  static final class Basket extends Container implements Serializable {
    Basket(String content) {
      this.content = content;
    }

    private void writeObject(ObjectOutputStream out) throws IOException {
      out.writeUTF(content);
    }

    private void readObject(ObjectInputStream in) {
      throw new AssertionError("ran on stored bytes");
    }
  }

  static final class Ticket extends Container implements Externalizable {
    Ticket(String content) {
      this.content = content;
    }

    @Override
    public void writeExternal(ObjectOutput out) throws IOException {
      out.writeUTF(content);
    }

    @Override
    public void readExternal(ObjectInput in) {
      throw new AssertionError("ran on stored bytes");
    }
  }

  static final class Token {
    static final Token ANONYMOUS = new Token();

    @Override
    public String toString() {
      return this == ANONYMOUS ? "anonymous" : "somebody's";
    }
  }

  static final class Blob {
    static final Blob EMPTY = new Blob(new byte[0], new Kind("none"));

    private final byte[] bytes;
    private final Kind kind;

    Blob(byte[] bytes, Kind kind) {
      this.bytes = bytes;
      this.kind = kind;
    }

    @Override
    public String toString() {
      return kind.name + Arrays.toString(bytes);
    }

    static final class Kind {
      private final String name;

      Kind(String name) {
        this.name = name;
      }
    }
  }

  static final class Registry {
    private static final class Holder {
      static final Registry INSTANCE = new Registry();
    }

    static Registry get() {
      return Holder.INSTANCE;
    }
  }

  record Fee(int cents) {
    static final Fee STANDARD = new Fee(5);
    static final Comparator<String> BY_LENGTH = (a, b) -> a.length() - b.length();
  }

  /** No static final field holds it, and the method that replaces it is inherited. */
  static final class Nobody extends Replaced {
    private static Nobody instance;

    static synchronized Nobody get() {
      instance = instance == null ? new Nobody() : instance;
      return instance;
    }
  }

  abstract static class Replaced implements Serializable {
    Object writeReplace() {
      return new NobodyForm();
    }
  }

  static final class NobodyForm implements Serializable {
    private Object readResolve() {
      return Nobody.get();
    }
  }

  record Price(long amount) {
    Price {
      amount *= 100;
    }
  }

  record Prices(List<Long> amounts) {
    Prices {
      amounts.replaceAll(euros -> euros * 100);
    }
  }

  record Shift(DayOfWeek day, int hash) {
    static Shift on(DayOfWeek day) {
      return new Shift(day, day.hashCode());
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Shift that && day == that.day;
    }

    @Override
    public int hashCode() {
      return hash;
    }
  }

  record Tags(String owner, List<String> names, Deque<String> recent) {
    Tags {
      owner = owner.strip();
      names = List.copyOf(names);
      recent = new ArrayDeque<>(recent);
    }
  }

  /** Equal by its one part. */
  abstract static class Keyed {
    final Object part;

    Keyed(Object part) {
      this.part = part;
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Keyed that && part.equals(that.part);
    }

    @Override
    public int hashCode() {
      return code();
    }

    abstract int code();

    @Override
    public String toString() {
      return part.toString();
    }
  }

  static final class LazyHash extends Keyed {
    private int memo;

    LazyHash(Object part) {
      super(part);
    }

    @Override
    int code() {
      memo = memo == 0 ? part.hashCode() : memo;
      return memo;
    }
  }

  static final class FixedHash extends Keyed {
    private final int code;

    FixedHash(Object part) {
      super(part);
      code = part.hashCode();
    }

    @Override
    int code() {
      return code;
    }
  }

  static final class TypedHash extends Keyed {
    private final int hash;

    TypedHash(Object part) {
      super(part);
      hash = Objects.hash(getClass(), part);
    }

    @Override
    int code() {
      return hash;
    }
  }

  static final class Row {
    private final int id;
    private final DayOfWeek day;

    Row(int id, DayOfWeek day) {
      this.id = id;
      this.day = day;
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Row that && id == that.id;
    }

    @Override
    public int hashCode() {
      return id != 0 ? id : super.hashCode();
    }

    @Override
    public String toString() {
      return id + " " + day;
    }
  }
}
