package dev.larder.spring.internal.codec;

import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Says why a type is not written or read, and what to do about it. It never holds a key or a value.
 * It has no stack trace and does not change, so one instance can be thrown for a million entries.
 */
final class Refusal extends RuntimeException {

  private static final long serialVersionUID = 1;

  private final transient Reason reason;
  private final transient @Nullable Place place;

  /**
   * What is wrong.
   *
   * @param fix what to change in the application, if anything but a stand-in helps
   * @param standIn the type that a stand-in would be for, if one for the subject would help
   */
  private record Reason(
      String subject, String problem, @Nullable String fix, @Nullable String standIn) {}

  /** The field that holds the subject, and the outermost object around it that has fields. */
  private record Place(Class<?> holder, String field, Class<?> outermost) {}

  private Refusal(Reason reason, @Nullable Place place, @Nullable Throwable cause) {
    super(null, cause, false, false);
    this.reason = reason;
    this.place = place;
  }

  private Refusal(String subject, String problem, @Nullable String fix, @Nullable String standIn) {
    this(new Reason(subject, problem, fix, standIn), null, null);
  }

  /** Names the first class, and the packages of them all. */
  static Refusal notAllowed(Collection<String> types) {
    String first = types.iterator().next();
    SortedSet<String> packages = new TreeSet<>();
    for (String type : types) {
      if (type.indexOf('.') < 0) {
        return new Refusal(type, "is not in an allowed package", "Move it into a package", null);
      }
      packages.add(AllowList.packageOf(type));
    }
    List<String> roots =
        packages.stream()
            .filter(each -> packages.stream().noneMatch(root -> each.startsWith(root + ".")))
            .toList();
    String fix = "Add " + String.join(", ", roots) + " to " + AllowList.PROPERTY;
    return new Refusal(first, "is not in an allowed package", fix, null);
  }

  static Refusal unsupported(Class<?> type, String problem) {
    return new Refusal(nameOf(type), problem, null, faceOf(type));
  }

  static Refusal unsupported(Class<?> type, String problem, String fix) {
    return new Refusal(nameOf(type), problem, fix, faceOf(type));
  }

  /** For a fault that a stand-in for the type would not mend. */
  static Refusal withoutStandIn(Class<?> type, String problem, String fix) {
    return new Refusal(nameOf(type), problem, fix, null);
  }

  /** The type is {@code Object} where the bytes hold a substitute, which has no type of its own. */
  static Refusal containsItself(Class<?> type) {
    return type == Object.class
        ? new Refusal(
            "An object", "is inside its own stand-in or serial form", "Break the cycle", null)
        : withoutStandIn(type, "is immutable and contains itself", "Break the cycle");
  }

  static Refusal nameless(Class<?> type) {
    return new Refusal(
        "Code in " + type.getNestHost().getName(),
        type.isHidden() ? "is a lambda" : "is an anonymous class",
        "Use a record, an enum or a static class in its place",
        null);
  }

  static Refusal resolvedWrongly(String type, Class<?> result) {
    return new Refusal(type, "comes back from readResolve as a " + nameOf(result), null, type);
  }

  static Refusal changed(String type) {
    return outdated(type, "has changed since the entry was written");
  }

  static Refusal gone(String type) {
    return outdated(type, "no longer exists");
  }

  static Refusal outdated(String type, String problem) {
    return new Refusal(
        type, problem, "After a deploy this is expected: such entries are loaded afresh", null);
  }

  static Refusal overLimit(Class<?> type, String problem) {
    return withoutStandIn(type, problem, "Cache it in smaller parts");
  }

  static Refusal damaged(String detail) {
    return new Refusal(
        "The stored data",
        "is damaged (" + detail + ")",
        "If this recurs, check what else writes to the snapshot directory or to Redis",
        null);
  }

  /** Returns this refusal as met in that field. It is called for each holder, innermost first. */
  Refusal in(Class<?> holder, String field) {
    return new Refusal(
        reason,
        place == null
            ? new Place(holder, field, holder)
            : new Place(place.holder, place.field, holder),
        getCause());
  }

  /** Returns this refusal with a cause, which may quote a value and so is logged only on demand. */
  Refusal causedBy(Throwable cause) {
    return new Refusal(reason, place, cause);
  }

  /** Returns what was refused, as a rule the name of a class, and what it was a part of. */
  String subject() {
    return place == null ? reason.subject : reason.subject + " " + place.outermost.getName();
  }

  @Override
  public String getMessage() {
    return reason.subject + " " + reason.problem + ". " + fix() + "." + where();
  }

  private String where() {
    if (place == null) {
      return "";
    }
    String around = place.outermost == place.holder ? "" : ", inside " + nameOf(place.outermost);
    return " It is in the field " + place.field + " of " + nameOf(place.holder) + around + ".";
  }

  /** A stand-in for the outermost holder helps whatever is inside, so it is always offered. */
  private String fix() {
    Set<String> types = new LinkedHashSet<>();
    if (reason.standIn != null) {
      types.add(reason.standIn);
    }
    if (place != null) {
      types.add(faceOf(place.outermost));
    }
    if (types.isEmpty()) {
      return String.valueOf(reason.fix);
    }
    String bean = "a dev.larder.spring.StandIn bean for " + String.join(" or for ", types);
    return reason.fix == null ? "Declare " + bean : reason.fix + ", or declare " + bean;
  }

  private static String nameOf(Class<?> type) {
    return Classes.isGenerated(type) ? faceOf(type) : type.getTypeName();
  }

  /** A lambda's name ends in an address, which would make each one a type of its own. */
  private static String faceOf(Class<?> type) {
    return Classes.publicFace(type).getTypeName().replaceFirst("/.*", "");
  }
}
