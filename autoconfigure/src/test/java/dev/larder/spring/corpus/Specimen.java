package dev.larder.spring.corpus;

import java.util.concurrent.Callable;

/** An object of a real library's type, which can be made again, alike, in any JVM. */
public record Specimen(String name, Callable<Object> recipe) {

  /** Returns a new object, unless the specimen is a constant. */
  public Object create() {
    try {
      return recipe.call();
    } catch (Exception e) {
      throw new IllegalStateException("Cannot create " + name, e);
    }
  }

  @Override
  public String toString() {
    return name;
  }
}
