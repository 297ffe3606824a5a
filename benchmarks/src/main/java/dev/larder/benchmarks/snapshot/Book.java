package dev.larder.benchmarks.snapshot;

import java.io.Serializable;

/** A small record. It is serializable only for the peer's sake. */
record Book(long id, String title, int year, double price) implements Serializable {

  static Book of(long id) {
    return new Book(id, "Title " + id, 1900 + (int) (id % 125), id % 5000 / 100.0);
  }
}
