package dev.larder.internal.memory;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.List;

/** The sizes that this JVM gives to objects and arrays. */
final class ObjectSizes {

  private static final int REFERENCE =
      Boolean.parseBoolean(option("UseCompressedOops", "true")) ? 4 : 8;
  private static final int HEADER = header();
  private static final int ALIGNMENT = Integer.parseInt(option("ObjectAlignmentInBytes", "8"));

  private ObjectSizes() {}

  /** Returns the size of an object with so many references and so many bytes of primitives. */
  static long object(int references, int primitiveBytes) {
    return align(HEADER + (long) references * REFERENCE + primitiveBytes);
  }

  /** Returns the size of an instance, without what it refers to. */
  static long instance(Class<?> type) {
    long bytes = HEADER;
    for (Class<?> level = type; level != null; level = level.getSuperclass()) {
      for (Field field : instanceFields(level)) {
        bytes += width(field.getType());
      }
    }
    return align(bytes);
  }

  static long array(Class<?> component, long length) {
    return align(HEADER + Integer.BYTES + length * width(component));
  }

  static long references(long length) {
    return array(Object.class, length);
  }

  /** Returns the instance fields that the class itself declares. */
  static List<Field> instanceFields(Class<?> type) {
    return Arrays.stream(type.getDeclaredFields())
        .filter(field -> !Modifier.isStatic(field.getModifiers()))
        .toList();
  }

  private static int width(Class<?> type) {
    if (!type.isPrimitive()) {
      return REFERENCE;
    } else if (type == byte.class || type == boolean.class) {
      return 1;
    } else if (type == char.class || type == short.class) {
      return 2;
    }
    return type == int.class || type == float.class ? 4 : 8;
  }

  private static long align(long bytes) {
    return (bytes + ALIGNMENT - 1) & -ALIGNMENT;
  }

  private static int header() {
    if (Boolean.parseBoolean(option("UseCompactObjectHeaders", "false"))) {
      return 8;
    }
    return Boolean.parseBoolean(option("UseCompressedClassPointers", "true")) ? 12 : 16;
  }

  private static String option(String name, String usual) {
    try {
      HotSpotDiagnosticMXBean vm =
          ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
      return vm == null ? usual : vm.getVMOption(name).getValue();
    } catch (RuntimeException | LinkageError unknownToThisJvm) {
      return usual;
    }
  }
}
