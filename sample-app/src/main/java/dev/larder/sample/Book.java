package dev.larder.sample;

/** A plain record: snapshots and Redis need no {@code Serializable} and no annotations. */
record Book(long id, String title, String author, int year) {}
