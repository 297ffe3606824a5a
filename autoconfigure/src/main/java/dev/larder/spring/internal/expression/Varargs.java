package dev.larder.spring.internal.expression;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ObjectUtils;

/** A call to a method with varargs, as Spring shows it to expressions and key generators. */
public final class Varargs {
  private Varargs() {}

  /** Returns the arguments with the elements of the last in its place. */
  public static @Nullable Object[] spread(@Nullable Object[] args) {
    int fixed = args.length - 1;
    Object[] rest = ObjectUtils.toObjectArray(args[fixed]);
    @Nullable Object[] flat = Arrays.copyOf(args, fixed + rest.length);
    System.arraycopy(rest, 0, flat, fixed, rest.length);
    return flat;
  }
}
