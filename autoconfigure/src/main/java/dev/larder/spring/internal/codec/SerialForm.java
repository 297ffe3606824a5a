package dev.larder.spring.internal.codec;

import java.io.Externalizable;
import java.lang.reflect.InaccessibleObjectException;
import java.lang.reflect.Method;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Stores what a class's {@code writeReplace} returns, by the same rules as any object. The form's
 * {@code readResolve} turns it back. That is how Guava's collections and protobuf's messages
 * travel.
 *
 * <p>A form is passed over if it cannot be copied, is {@code Externalizable}, or has no way back to
 * the class. The object's own fields are tried then.
 */
final class SerialForm implements Plan {

  static final StoredType TYPE =
      StoredType.object(54, Object.class, Format.<Object>of(Substitute::write, SerialForm::read));

  private final Method writeReplace;
  private final Class<?> face;
  private final Plan fields;
  private final Plan sameClass;
  private final Map<Class<?>, Boolean> usableForms = new ConcurrentHashMap<>();

  /**
   * Making such a form can mean printing a whole tree, as for Jackson's nodes, so once is enough.
   */
  private volatile boolean formIsExternalizable;

  private SerialForm(Method writeReplace, Class<?> face, Plan fields, Plan sameClass) {
    this.writeReplace = writeReplace;
    this.face = face;
    this.fields = fields;
    this.sameClass = sameClass;
  }

  /**
   * Returns a plan that uses the class's serial form, or else its fields.
   *
   * @param sameClass writes a form of the class itself, which is often one of its constants
   */
  static Plan plan(Class<?> type, Plan fields, Plan sameClass) {
    Method method = writeReplaceOf(type);
    return method == null
        ? fields
        : new SerialForm(method, Classes.publicFace(type), fields, sameClass);
  }

  /**
   * Returns the type, but on the watch for the copy of a singleton that {@code writeReplace} keeps.
   * The first release ignored that method and stored the fields.
   */
  static StoredType catchingCopies(StoredType copy) {
    Method method = Classes.hasOwnEquality(copy.type()) ? null : writeReplaceOf(copy.type());
    return method == null ? copy : copy.afterReading(object -> singletonOr(object, method));
  }

  @SuppressWarnings("ReferenceEquality") // only a singleton is the same object both times
  private static Object singletonOr(Object object, Method writeReplace) {
    try {
      Object first = resolved(writeReplace.invoke(object));
      return object.getClass().isInstance(first) && first == resolved(writeReplace.invoke(object))
          ? Objects.requireNonNull(first)
          : object;
    } catch (ReflectiveOperationException | InaccessibleObjectException noSingleton) {
      return object;
    }
  }

  private static @Nullable Object resolved(@Nullable Object form)
      throws ReflectiveOperationException {
    Method readResolve = form == null ? null : Classes.serialMethod(form.getClass(), "readResolve");
    if (readResolve == null) {
      return form;
    }
    readResolve.setAccessible(true);
    return readResolve.invoke(form);
  }

  private static @Nullable Method writeReplaceOf(Class<?> type) {
    Method method =
        Classes.isJdk(type) || type.isEnum() || type.isHidden()
            ? null
            : Classes.serialMethod(type, "writeReplace");
    return method != null && method.trySetAccessible() ? method : null;
  }

  @Override
  public void write(GraphWriter out, Object object) {
    if (formIsExternalizable) {
      fields.write(out, object);
    } else if (!out.writeReference(TYPE, object)) {
      Object form = formOf(object);
      if (form == null) {
        fields.write(out, object);
      } else if (form.getClass() == object.getClass()) {
        // As in Java serialization, a form of the same class is not asked for a form again.
        sameClass.write(out, form);
      } else {
        out.writeAs(TYPE, object, new Substitute(face, form));
      }
    }
  }

  @SuppressWarnings("ReferenceEquality") // a class declines by returning this
  private @Nullable Object formOf(Object object) {
    Object form;
    try {
      form = writeReplace.invoke(object);
    } catch (ReflectiveOperationException e) {
      Throwable cause = e.getCause() == null ? e : e.getCause();
      throw Refusal.unsupported(
          object.getClass(), "threw " + cause.getClass().getName() + " in writeReplace");
    }
    if (form instanceof Externalizable) {
      formIsExternalizable = true;
      return null;
    }
    return form != null && form != object && isUsable(form.getClass()) ? form : null;
  }

  private boolean isUsable(Class<?> form) {
    Boolean usable = usableForms.get(form);
    if (usable == null) {
      usable = face.isAssignableFrom(form) || canResolve(form);
      usableForms.put(form, usable);
    }
    return usable;
  }

  private static boolean canResolve(Class<?> form) {
    try {
      ClassTypes.describe(form);
      return Classes.serialMethod(form, "readResolve") != null;
    } catch (Refusal cannotBeCopied) {
      return false;
    }
  }

  private static Object read(GraphReader in) {
    String expected = in.readString();
    Object object = in.readObject(Object.class);
    if (Classes.supertypes(object.getClass()).stream()
        .noneMatch(type -> type.getName().equals(expected))) {
      throw Refusal.resolvedWrongly(StoredTypes.proper(expected), object.getClass());
    }
    return object;
  }
}
