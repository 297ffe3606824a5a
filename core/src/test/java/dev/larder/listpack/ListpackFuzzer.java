package dev.larder.listpack;

import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/** Jazzer's target: any bytes are either refused, or a listpack that agrees with itself. */
public final class ListpackFuzzer {
  private ListpackFuzzer() {}

  /** Tries the input as it is, and as the elements between a sound header and terminator. */
  public static void fuzzerTestOneInput(byte[] input) {
    check(input);
    check(enclose(input));
  }

  static byte[] enclose(byte[] elements) {
    ByteBuffer bytes = ByteBuffer.allocate(elements.length + 7).order(ByteOrder.LITTLE_ENDIAN);
    return bytes.putInt(bytes.capacity()).putShort((short) -1).put(elements).put((byte) -1).array();
  }

  /** Returns whether the bytes were accepted. */
  static boolean check(byte[] bytes) {
    Listpack pack;
    try {
      pack = Listpack.parse(bytes);
    } catch (MalformedListpackException e) {
      require(e.offset() >= 0 && e.offset() <= bytes.length, "the offset is inside the input");
      return false;
    }
    require(Arrays.equals(pack.toByteArray(), bytes), "parsing keeps the bytes");
    List<Element> forward = forward(pack);
    require(forward.size() == pack.size(), "the size is the number of elements");
    require(forward.equals(backward(pack)), "both directions agree");

    Listpack copy = new Listpack();
    for (Element element : forward) {
      readAsEveryType(element);
      copy.append(element.asBytes());
    }
    require(forward.equals(forward(Listpack.parse(copy.toByteArray()))), "a copy is equal");

    if (!forward.isEmpty()) {
      int middle = forward.size() / 2;
      pack.seek(middle).replace(forward.get(0));
      forward.set(middle, forward.get(0));
      pack.first().delete();
      forward.remove(0);
      require(forward.equals(backward(Listpack.parse(pack.toByteArray()))), "edits keep it whole");
    }
    return true;
  }

  private static void readAsEveryType(Element element) {
    BigInteger integer = element.asBigIntegerOr(IntegerType.INT64, BigInteger.TEN);
    require(integer.longValueExact() == element.asLongOr(10), "integer reads agree");
    require(
        Float.isNaN(element.asFloatOr(0)) == Double.isNaN(element.asDoubleOr(0)),
        "floating reads agree");
    String text = element.asTextOr("");
    require(text.isEmpty() || Element.of(text).equals(element), "text is not made up");
  }

  static List<Element> forward(Listpack pack) {
    List<Element> elements = new ArrayList<>();
    pack.forEach(elements::add);
    return elements;
  }

  static List<Element> backward(Listpack pack) {
    List<Element> elements = new ArrayList<>();
    for (Listpack.Cursor cursor = pack.last(); cursor.hasElement(); cursor.previous()) {
      elements.add(cursor.get());
    }
    Collections.reverse(elements);
    return elements;
  }

  private static void require(boolean holds, String property) {
    if (!holds) {
      throw new AssertionError("Not true: " + property);
    }
  }
}
