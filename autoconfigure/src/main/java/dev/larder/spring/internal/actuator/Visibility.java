package dev.larder.spring.internal.actuator;

/** What one caller may see of a cache's entries. */
record Visibility(boolean keys, boolean values) {}
