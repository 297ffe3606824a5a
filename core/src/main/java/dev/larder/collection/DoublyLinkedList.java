package dev.larder.collection;

import static dev.larder.internal.order.SlotList.END;
import static java.util.Objects.requireNonNull;

import dev.larder.internal.order.SlotList;
import java.util.ArrayList;
import java.util.ConcurrentModificationException;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * A list that gives a {@link Handle} for each element, by which the element can be moved or
 * removed, or another put beside it, in constant time. Elements are never null. It is not
 * thread-safe, and its iterators fail if it changes under them.
 *
 * @param <E> the type of elements
 */
public final class DoublyLinkedList<E> implements Iterable<E> {

  /**
   * One element's place in one list. It is void once the element has been removed.
   *
   * @param <E> the type of the element
   */
  public static final class Handle<E> {
    private final E element;
    private int slot;

    private Handle(E element) {
      this.element = requireNonNull(element, "An element must not be null");
    }

    /** Returns the element, also after its removal. */
    public E element() {
      return element;
    }
  }

  private SlotList<Handle<E>> slots = new SlotList<>();
  private int size;
  private int changes;

  /** Makes an empty list. */
  public DoublyLinkedList() {}

  /** Adds the element at the front. */
  public Handle<E> addFirst(E element) {
    return insertAfter(END, new Handle<>(element));
  }

  /** Adds the element at the back. */
  public Handle<E> addLast(E element) {
    return insertAfter(slots.previous(END), new Handle<>(element));
  }

  /** Adds the elements at the front, keeping their order, and returns their handles. */
  public List<Handle<E>> addAllFirst(Iterable<? extends E> elements) {
    return insertAllAfter(END, elements);
  }

  /** Adds the elements at the back, keeping their order, and returns their handles. */
  public List<Handle<E>> addAllLast(Iterable<? extends E> elements) {
    return insertAllAfter(slots.previous(END), elements);
  }

  /**
   * Adds the element just before the anchor.
   *
   * @throws IllegalArgumentException if the anchor is not in this list
   */
  public Handle<E> addBefore(Handle<E> anchor, E element) {
    return insertAfter(slots.previous(slotOf(anchor)), new Handle<>(element));
  }

  /**
   * Adds the element just after the anchor.
   *
   * @throws IllegalArgumentException if the anchor is not in this list
   */
  public Handle<E> addAfter(Handle<E> anchor, E element) {
    return insertAfter(slotOf(anchor), new Handle<>(element));
  }

  /** Returns the first element, or null if the list is empty. */
  public @Nullable E peekFirst() {
    return elementAt(slots.next(END));
  }

  /** Returns the last element, or null if the list is empty. */
  public @Nullable E peekLast() {
    return elementAt(slots.previous(END));
  }

  /** Removes and returns the first element, or returns null if the list is empty. */
  public @Nullable E pollFirst() {
    return removeAt(slots.next(END));
  }

  /** Removes and returns the last element, or returns null if the list is empty. */
  public @Nullable E pollLast() {
    return removeAt(slots.previous(END));
  }

  /** Removes the handle's element and returns true, unless it is not in this list. */
  public boolean remove(Handle<E> handle) {
    return contains(handle) && removeAt(handle.slot) != null;
  }

  /**
   * Moves the element to the front.
   *
   * @throws IllegalArgumentException if it is not in this list
   */
  public void moveToFront(Handle<E> handle) {
    move(handle, END);
  }

  /**
   * Moves the element to the back.
   *
   * @throws IllegalArgumentException if it is not in this list
   */
  public void moveToBack(Handle<E> handle) {
    move(handle, slots.previous(END));
  }

  /**
   * Moves the element to just before the anchor.
   *
   * @throws IllegalArgumentException if either is not in this list
   */
  public void moveBefore(Handle<E> anchor, Handle<E> handle) {
    move(handle, slots.previous(slotOf(anchor)));
  }

  /**
   * Moves the element to just after the anchor.
   *
   * @throws IllegalArgumentException if either is not in this list
   */
  public void moveAfter(Handle<E> anchor, Handle<E> handle) {
    move(handle, slotOf(anchor));
  }

  /** Tells whether the handle's element is in this list. */
  public boolean contains(Handle<E> handle) {
    return slots.find(handle.slot) == handle;
  }

  /** Returns the number of elements. */
  public int size() {
    return size;
  }

  /** Tells whether there are no elements. */
  public boolean isEmpty() {
    return size == 0;
  }

  /** Removes every element, and gives back the memory that the list had grown to. */
  public void clear() {
    slots = new SlotList<>();
    size = 0;
    changes++;
  }

  /** Iterates from front to back. The iterator can remove. */
  @Override
  public Iterator<E> iterator() {
    return new Cursor(true);
  }

  /** Iterates from back to front. The iterator can remove. */
  public Iterator<E> descendingIterator() {
    return new Cursor(false);
  }

  @Override
  public String toString() {
    StringJoiner text = new StringJoiner(", ", "[", "]");
    forEach(element -> text.add(element.toString()));
    return text.toString();
  }

  private List<Handle<E>> insertAllAfter(int anchor, Iterable<? extends E> elements) {
    // Gathered first, so that a null among them, or adding a list to itself, does no harm.
    List<Handle<E>> handles = new ArrayList<>();
    elements.forEach(element -> handles.add(new Handle<>(element)));
    for (Handle<E> handle : handles) {
      anchor = insertAfter(anchor, handle).slot;
    }
    return handles;
  }

  private Handle<E> insertAfter(int anchor, Handle<E> handle) {
    handle.slot = slots.allocate(handle);
    slots.linkAfter(anchor, handle.slot);
    size++;
    changes++;
    return handle;
  }

  private void move(Handle<E> handle, int anchor) {
    slots.moveAfter(anchor, slotOf(handle));
    changes++;
  }

  private @Nullable E removeAt(int slot) {
    E element = elementAt(slot);
    if (element != null) {
      slots.unlink(slot);
      slots.free(slot);
      size--;
      changes++;
    }
    return element;
  }

  private @Nullable E elementAt(int slot) {
    Handle<E> handle = slots.get(slot);
    return handle == null ? null : handle.element;
  }

  private int slotOf(Handle<E> handle) {
    if (!contains(handle)) {
      throw new IllegalArgumentException("The handle's element is not in this list");
    }
    return handle.slot;
  }

  private final class Cursor implements Iterator<E> {
    private final boolean forward;
    private int expectedChanges = changes;
    private int upcoming;
    private int returned = END;

    Cursor(boolean forward) {
      this.forward = forward;
      upcoming = slots.step(END, forward);
    }

    @Override
    public boolean hasNext() {
      return upcoming != END;
    }

    @Override
    public E next() {
      checkUnchanged();
      E element = elementAt(upcoming);
      if (element == null) {
        throw new NoSuchElementException();
      }
      returned = upcoming;
      upcoming = slots.step(upcoming, forward);
      return element;
    }

    @Override
    public void remove() {
      checkUnchanged();
      if (removeAt(returned) == null) {
        throw new IllegalStateException("There is no element to remove: call next() first");
      }
      returned = END;
      expectedChanges = changes;
    }

    private void checkUnchanged() {
      if (changes != expectedChanges) {
        throw new ConcurrentModificationException();
      }
    }
  }
}
