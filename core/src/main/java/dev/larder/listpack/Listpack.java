package dev.larder.listpack;

import java.util.Arrays;
import java.util.ConcurrentModificationException;
import java.util.Iterator;
import java.util.NoSuchElementException;

/**
 * A list of integers and strings in one byte array, laid out exactly as Redis does it.
 *
 * <pre>{@code
 * byte[] bytes = new Listpack().append(Element.of("hits")).append(7).toByteArray();
 * long hits = Listpack.parse(bytes).seek(-1).get().asLong();
 * }</pre>
 *
 * <p>Bytes are validated once, when they are {@linkplain #parse parsed}, so an instance is always
 * well-formed. It holds up to 2 GB, and is not safe for use by several threads.
 */
public final class Listpack implements Iterable<Element> {
  private static final int COUNT_AT = 4;
  private static final int FIRST = 6;
  private static final int EMPTY_BYTES = FIRST + 1;
  private static final int MAX_BYTES = Integer.MAX_VALUE - 8;
  private static final int UNKNOWN_COUNT = 65_535;
  private static final byte TERMINATOR = (byte) 0xFF;
  private static final int NOWHERE = -1;

  /** The header and the terminator in here are brought up to date only when they are written. */
  private byte[] bytes;

  /** Where the terminator belongs. */
  private int end;

  private int size;

  /** Whether the header says "scan to know", as it does from 65,535 elements until a scan. */
  private boolean countUnknown;

  /** Counts the changes that moved or removed elements, which leave other cursors stranded. */
  private int moves;

  /** Makes an empty listpack. */
  public Listpack() {
    bytes = new byte[64];
    end = FIRST;
  }

  private Listpack(byte[] untrusted) {
    size = validate(untrusted);
    bytes = untrusted;
    end = untrusted.length - 1;
    countUnknown = Encoding.readLittleEndian(untrusted, COUNT_AT, 2) == UNKNOWN_COUNT;
  }

  /**
   * Returns a listpack with a copy of these bytes.
   *
   * @throws MalformedListpackException if they are anything but one whole listpack
   */
  public static Listpack parse(byte[] bytes) {
    return new Listpack(bytes.clone());
  }

  /**
   * Checks the header and every element without allocating, and returns the number of elements.
   *
   * @throws MalformedListpackException if the bytes are anything but one whole listpack
   */
  public static int validate(byte[] bytes) {
    if (bytes.length < EMPTY_BYTES) {
      throw new MalformedListpackException(0, "it is shorter than an empty listpack");
    }
    long total = Encoding.readLittleEndian(bytes, 0, COUNT_AT);
    if (total != bytes.length) {
      throw new MalformedListpackException(
          0, "the header says " + total + " bytes, but there are " + bytes.length);
    }
    int end = bytes.length - 1;
    if (bytes[end] != TERMINATOR) {
      throw new MalformedListpackException(end, "the last byte is not 0xFF");
    }
    int size = 0;
    for (int at = FIRST; at < end; at = Encoding.check(bytes, at, end)) {
      size++;
    }
    long count = Encoding.readLittleEndian(bytes, COUNT_AT, 2);
    if (count != size && count != UNKNOWN_COUNT) {
      throw new MalformedListpackException(
          COUNT_AT, "the header says " + count + " elements, but there are " + size);
    }
    return size;
  }

  /**
   * Returns the number of elements. If the header holds 65,535, for "unknown", and there are fewer,
   * this writes the true count back, as Redis does.
   */
  public int size() {
    countUnknown = size >= UNKNOWN_COUNT;
    return size;
  }

  /** Returns the length of {@link #toByteArray}. */
  public int byteSize() {
    return end + 1;
  }

  /** Adds an element at the end, and returns this listpack. Cursors stay valid. */
  public Listpack append(Element element) {
    insert(end, element);
    return this;
  }

  /** Appends {@link Element#of(long)}. */
  public Listpack append(long value) {
    return append(Element.of(value));
  }

  /** Appends {@link Element#of(byte[])}, without a copy in between. */
  public Listpack append(byte[] value) {
    return append(Element.wrap(value));
  }

  /** Removes every element, and keeps the array for the next ones. */
  public void clear() {
    end = FIRST;
    size = 0;
    countUnknown = false;
    moves++;
  }

  /** Returns a cursor on the first element, or on none if there is none. */
  public Cursor first() {
    return seek(0);
  }

  /** Returns a cursor on the last element, or on none if there is none. */
  public Cursor last() {
    return seek(-1);
  }

  /**
   * Returns a cursor on the element with this index, where -1 is the last, or on none if the index
   * is out of range. It walks from the nearer end.
   */
  public Cursor seek(int index) {
    int target = index < 0 ? size + index : index;
    if (target < 0 || target >= size) {
      return new Cursor(NOWHERE);
    }
    boolean forward = target <= size / 2;
    int at = forward ? FIRST : end;
    for (int steps = forward ? target : size - target; steps > 0; steps--) {
      at = forward ? Encoding.next(bytes, at) : Encoding.previous(bytes, at);
    }
    return new Cursor(at);
  }

  @Override
  public Iterator<Element> iterator() {
    Cursor cursor = first();
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        return cursor.hasElement();
      }

      @Override
      public Element next() {
        Element element = cursor.get();
        cursor.next();
        return element;
      }
    };
  }

  /** Returns a copy of the bytes. */
  public byte[] toByteArray() {
    seal();
    return Arrays.copyOf(bytes, byteSize());
  }

  private void seal() {
    Encoding.writeLittleEndian(bytes, 0, byteSize(), COUNT_AT);
    Encoding.writeLittleEndian(bytes, COUNT_AT, countUnknown ? UNKNOWN_COUNT : size, 2);
    bytes[end] = TERMINATOR;
  }

  private int insert(int at, Element element) {
    long span = element.span();
    resize(at, 0, span);
    element.write(bytes, at);
    countUnknown |= ++size >= UNKNOWN_COUNT;
    return (int) span;
  }

  /** Makes the stretch that starts here longer or shorter, moving whatever follows it. */
  private void resize(int at, int oldSpan, long newSpan) {
    if (newSpan == oldSpan) {
      return;
    }
    long needed = byteSize() + newSpan - oldSpan;
    if (needed > bytes.length) {
      if (needed > MAX_BYTES) {
        throw new IllegalStateException("A listpack holds at most " + MAX_BYTES + " bytes");
      }
      bytes = Arrays.copyOf(bytes, (int) Math.min(MAX_BYTES, Math.max(needed, 2L * bytes.length)));
    }
    if (at < end) {
      System.arraycopy(bytes, at + oldSpan, bytes, at + (int) newSpan, end - at - oldSpan);
      moves++;
    }
    end = (int) needed - 1;
  }

  /**
   * A place in the listpack: on an element, or on none once it has left either end. On none, every
   * method but {@link #hasElement} and {@link #getOr} throws {@link NoSuchElementException}.
   *
   * <p>An insert, a delete, or a replace by another size leaves only the cursor that made it valid.
   * The others then throw {@link ConcurrentModificationException}.
   */
  public final class Cursor {
    private int at;
    private int seenMoves = moves;

    private Cursor(int at) {
      this.at = at;
    }

    /** Tells whether this is on an element. */
    public boolean hasElement() {
      return at != NOWHERE;
    }

    /** Returns the element. */
    public Element get() {
      return Element.read(bytes, position());
    }

    /** As {@code get().asLong()}, but makes no object for an integer. */
    public long getLong() {
      return Encoding.isString(bytes, position())
          ? get().asLong()
          : Encoding.readInteger(bytes, at, (int) Encoding.size(bytes, at));
    }

    /** As {@code get().asBytes()}, but copies a string only once. */
    public byte[] getBytes() {
      return Encoding.isString(bytes, position())
          ? Encoding.readString(bytes, at, (int) Encoding.size(bytes, at))
          : get().asBytes();
    }

    /** Returns the element, or the default if this is on none. */
    public Element getOr(Element otherwise) {
      return hasElement() ? get() : otherwise;
    }

    /** Moves to the next element, and tells whether there is one. */
    public boolean next() {
      return moveTo(Encoding.next(bytes, position()));
    }

    /** Moves to the previous element, and tells whether there is one. */
    public boolean previous() {
      return moveTo(position() == FIRST ? NOWHERE : Encoding.previous(bytes, at));
    }

    /** Inserts an element before this one, and stays on this one. */
    public void insertBefore(Element element) {
      int span = insert(position(), element);
      moveTo(at + span);
    }

    /** Inserts an element after this one, and stays on this one. */
    public void insertAfter(Element element) {
      insert(Encoding.next(bytes, position()), element);
      moveTo(at);
    }

    /** Replaces the element. If the new one has the same size, nothing else moves. */
    public void replace(Element element) {
      resize(position(), span(), element.span());
      element.write(bytes, at);
      moveTo(at);
    }

    /** Deletes the element, moves to the next, and tells whether there is one. */
    public boolean delete() {
      resize(position(), span(), 0);
      size--;
      return moveTo(at);
    }

    private int span() {
      return Encoding.next(bytes, at) - at;
    }

    private int position() {
      if (at == NOWHERE) {
        throw new NoSuchElementException("The cursor is not on an element");
      }
      if (seenMoves != moves) {
        throw new ConcurrentModificationException("Elements have moved since this cursor did");
      }
      return at;
    }

    private boolean moveTo(int position) {
      at = position == end ? NOWHERE : position;
      seenMoves = moves;
      return hasElement();
    }
  }
}
