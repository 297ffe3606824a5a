package dev.larder.spring.internal.each;

import static org.springframework.util.StringUtils.hasText;

import dev.larder.spring.internal.annotation.AnnotationSite;
import dev.larder.spring.internal.expression.Varargs;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableBeanFactory;
import org.springframework.cache.interceptor.CacheEvictOperation;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.KeyGenerator;
import org.springframework.cache.interceptor.SimpleKeyGenerator;
import org.springframework.core.DefaultParameterNameDiscoverer;
import org.springframework.core.KotlinDetector;

/** Tells whether an id is cached, and makes its key as if the method had been called with it. */
final class EachKeys {
  private final AnnotationSite site;
  private final IdsParameter ids;
  private final @Nullable EachExpression condition;
  private final @Nullable EachExpression key;

  /** Whether the last parameter is varargs and not the ids, so that its elements are spread. */
  private final boolean spreads;

  private final boolean suspends;
  private final boolean evicts;

  /** Throws an {@link IllegalArgumentException} for a key or a condition that cannot work. */
  EachKeys(
      AnnotationSite site,
      CacheOperation operation,
      IdsParameter ids,
      ConfigurableBeanFactory beans) {
    Method method = site.method();
    this.site = site;
    this.ids = ids;
    this.condition = EachExpression.readEarly("condition", site, beans);
    this.key = EachExpression.readEarly("key", site, beans);
    this.spreads = method.isVarArgs() && ids.position() < method.getParameterCount() - 1;
    this.suspends = KotlinDetector.isSuspendingFunction(method);
    this.evicts = operation instanceof CacheEvictOperation;
    if (key != null && hasText(operation.getKeyGenerator())) {
      throw new IllegalArgumentException("It has both a key and a keyGenerator. Remove one.");
    } else if (key != null) {
      requireOnePerId(key.parsed().parameters(), operation.getKey());
    }
  }

  private void requireOnePerId(Map<String, Integer> used, String text) {
    used.forEach(
        (name, position) -> {
          if (position == ids.position()
              && !name.equals("p" + position)
              && !name.equals("a" + position)) {
            throw new IllegalArgumentException(
                "Its key uses all of #%s, but is made for one id. Use #id.".formatted(name));
          }
        });
    if (!used.containsKey("id") && !used.containsValue(ids.position()) && !text.contains("args")) {
      throw new IllegalArgumentException("Its key is the same for all ids. Use #id in it.");
    }
    @Nullable String[] names =
        new DefaultParameterNameDiscoverer().getParameterNames(site.method());
    int namesake = names == null ? -1 : Arrays.asList(names).indexOf("id");
    if (namesake >= 0 && namesake != ids.position() && !used.containsValue(namesake)) {
      throw new IllegalArgumentException(
          "In its key #id is one of the ids, which hides the parameter of that name. Rename that.");
    }
  }

  boolean meetsCondition(@Nullable Object id, EachRoot call) {
    return condition == null || condition.holdsFor(call, id, null);
  }

  /**
   * Returns the id's key, or null if the condition keeps the id out of the cache. An eviction also
   * gets null for an id without a key, such as an entity that has not been saved.
   */
  @Nullable Object keyOf(@Nullable Object id, EachRoot call, KeyGenerator generator) {
    if (!meetsCondition(id, call)) {
      return null;
    }
    @Nullable Object[] alone = ids.replace(call.args(), id);
    Object made;
    if (key != null) {
      made = key.valueFor(call.with(alone), id, null);
    } else if (generator.getClass() == SimpleKeyGenerator.class && !suspends) {
      // It would ask for each id whether the method is a Kotlin coroutine.
      made = SimpleKeyGenerator.generateKey(spread(alone));
    } else {
      made = generator.generate(call.target(), call.method(), spread(alone));
    }
    if (made == null && !evicts) {
      throw new IllegalArgumentException(
          site.subject() + " gave a null key. A condition can leave such an id out.");
    }
    return made;
  }

  private @Nullable Object[] spread(@Nullable Object[] arguments) {
    return spreads ? Varargs.spread(arguments) : arguments;
  }
}
