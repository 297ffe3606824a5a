package dev.larder.spring.internal.codec;

import dev.larder.spring.StandIn;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The application's {@link StandIn} beans. Stored bytes find theirs by its type's name. */
final class StandIns {

  static final StoredType TYPE =
      StoredType.object(
          55,
          Object.class,
          Format.<Object>of(Substitute::write, in -> in.types().standIns().read(in)));

  private final Map<String, StandIn<Object, Object>> byName = new LinkedHashMap<>();

  @SuppressWarnings("unchecked") // objects are matched by type(), and a wrong stand-in is caught
  StandIns(List<StandIn<?, ?>> standIns) {
    for (StandIn<?, ?> standIn : standIns) {
      String name = standIn.type().getName();
      if (byName.put(name, (StandIn<Object, Object>) standIn) != null) {
        throw new IllegalStateException("Two StandIn beans are for " + name + ". Remove one.");
      }
    }
  }

  /** Goes by the most specific one. Between unrelated interfaces, the beans' order decides. */
  @Nullable Plan plan(Class<?> type) {
    return byName.values().stream()
        .filter(standIn -> standIn.type().isAssignableFrom(type))
        .reduce((best, next) -> best.type().isAssignableFrom(next.type()) ? next : best)
        .<Plan>map(standIn -> (out, object) -> write(standIn, out, object))
        .orElse(null);
  }

  private static void write(StandIn<Object, Object> standIn, GraphWriter out, Object object) {
    if (out.writeReference(TYPE, object)) {
      out.askForTrialRead(); // which fails if the reference is from inside the stand-in
      return;
    }
    Object form = apply(standIn, standIn::store, object);
    if (standIn.type().isInstance(form)) {
      throw faulty(standIn, "returns that type again");
    }
    out.writeAs(TYPE, object, new Substitute(standIn.type(), form));
  }

  private Object read(GraphReader in) {
    String name = in.readString();
    StandIn<Object, Object> standIn = byName.get(name);
    if (standIn == null) {
      throw Refusal.outdated(StoredTypes.proper(name), "was stored by a StandIn bean that is gone");
    }
    return apply(standIn, standIn::restore, in.readObject(Object.class));
  }

  private static Object apply(
      StandIn<?, ?> standIn, Function<Object, @Nullable Object> function, Object argument) {
    Object result;
    try {
      result = function.apply(argument);
    } catch (RuntimeException e) {
      throw faulty(standIn, "threw " + e.getClass().getName()).causedBy(e);
    }
    if (result == null) {
      throw faulty(standIn, "returns null");
    }
    return result;
  }

  private static Refusal faulty(StandIn<?, ?> standIn, String fault) {
    return Refusal.withoutStandIn(
        standIn.type(),
        "has a StandIn that " + fault,
        "Mend it, unless a deploy has just changed it");
  }
}
