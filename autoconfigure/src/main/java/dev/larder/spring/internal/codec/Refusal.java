package dev.larder.spring.internal.codec;

/**
 * Says why a type is not written or read, and what to do about it. It never holds a key or a value.
 * It has no stack trace, so one instance can be thrown for a million entries.
 */
final class Refusal extends RuntimeException {

  private static final long serialVersionUID = 1;
  private static final String OWN_CODEC = "or define a Codec bean";

  private final String subject;

  private Refusal(String subject, String problem, String fix) {
    super(subject + " " + problem + ". " + fix + ".", null, false, false);
    this.subject = subject;
  }

  /** Returns what was refused, as a rule the name of a class. */
  String subject() {
    return subject;
  }

  static Refusal notAllowed(String type) {
    int dot = type.lastIndexOf('.');
    String fix =
        dot < 0
            ? "Move it into a package"
            : "Add " + type.substring(0, dot) + " to " + AllowList.PROPERTY;
    return new Refusal(type, "is not in an allowed package", fix);
  }

  static Refusal unsupported(Class<?> type, String problem) {
    return unsupported(type, problem, "Cache a record with the data in its place");
  }

  static Refusal unsupported(Class<?> type, String problem, String fix) {
    return new Refusal(nameOf(type), problem, fix + ", " + OWN_CODEC);
  }

  static Refusal changed(String type) {
    return outdated(type, "has changed since the entry was written");
  }

  static Refusal gone(String type) {
    return outdated(type, "no longer exists");
  }

  static Refusal outdated(String type, String problem) {
    return new Refusal(
        type, problem, "After a deploy this is expected: such entries are loaded afresh");
  }

  static Refusal overLimit(String subject, String problem) {
    return new Refusal(subject, problem, "Cache it in smaller parts, " + OWN_CODEC);
  }

  static Refusal damaged(String detail) {
    return new Refusal(
        "The stored data",
        "is damaged (" + detail + ")",
        "If this recurs, check what else writes to the snapshot directory or to Redis");
  }

  static Refusal unusable(String problem, String fix) {
    return new Refusal("The default codec", problem, fix + ", " + OWN_CODEC);
  }

  /** A lambda's name ends in an address, which would make each one a type of its own. */
  private static String nameOf(Class<?> type) {
    String name = type.getTypeName();
    int slash = name.indexOf('/');
    return slash < 0 ? name : name.substring(0, slash);
  }
}
