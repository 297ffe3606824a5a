package dev.larder.spring.internal.ttl;

import dev.larder.spring.internal.cache.EntryRules;
import dev.larder.spring.internal.cache.Lifetime;
import dev.larder.spring.internal.settings.Durations;
import java.lang.reflect.Method;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.util.Date;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableBeanFactory;
import org.springframework.context.expression.BeanFactoryResolver;
import org.springframework.core.DefaultParameterNameDiscoverer;
import org.springframework.expression.ExpressionException;
import org.springframework.expression.spel.ExpressionState;
import org.springframework.expression.spel.SpelNode;
import org.springframework.expression.spel.ast.BeanReference;
import org.springframework.expression.spel.ast.TypeReference;
import org.springframework.expression.spel.ast.VariableReference;
import org.springframework.expression.spel.standard.SpelExpression;
import org.springframework.expression.spel.standard.SpelExpressionParser;
import org.springframework.expression.spel.support.StandardEvaluationContext;
import org.springframework.expression.spel.support.StandardTypeLocator;
import org.springframework.util.ClassUtils;

/** A {@code @CacheTtl} that is worked out from each call's arguments and result. */
final class TtlExpression implements MethodTtl {
  private static final String RESULT = "result";

  private final AnnotatedTtl annotation;
  private final SpelExpression expression;

  /** The position of each argument, under each of its names. */
  private final Map<String, Integer> positions = new HashMap<>();

  /** Holds what all calls share, such as the members that SpEL has looked up. */
  private final StandardEvaluationContext shared = new StandardEvaluationContext();

  /** Throws an {@link IllegalArgumentException} for each mistake that shows without a call. */
  TtlExpression(String text, AnnotatedTtl annotation, ConfigurableBeanFactory beans) {
    this.annotation = annotation;
    if (text.startsWith("#{")) {
      throw new IllegalArgumentException("Write the expression without #{ and }, as for a key.");
    }
    shared.setBeanResolver(new BeanFactoryResolver(beans));
    shared.setTypeLocator(new StandardTypeLocator(beans.getBeanClassLoader()));
    nameArguments(annotation.annotated());
    nameArguments(annotation.method());
    try {
      expression = new SpelExpressionParser().parseRaw(text);
      nodesOf(expression.getAST()).forEach(node -> requireKnown(node, beans));
    } catch (ExpressionException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
    requireNoNumber(expression.getAST());
  }

  private static Stream<SpelNode> nodesOf(SpelNode node) {
    return Stream.concat(
        Stream.of(node),
        IntStream.range(0, node.getChildCount())
            .mapToObj(node::getChild)
            .flatMap(TtlExpression::nodesOf));
  }

  private void nameArguments(Method method) {
    @Nullable String[] names = new DefaultParameterNameDiscoverer().getParameterNames(method);
    for (int i = 0; i < method.getParameterCount(); i++) {
      positions.put("p" + i, i);
      positions.put("a" + i, i);
      // The last parameter of a suspending function, its continuation, has no name.
      if (names != null && i < names.length && names[i] != null && !RESULT.equals(names[i])) {
        positions.put(names[i], i);
      }
    }
  }

  /** SpEL takes an unknown variable for null, which would quietly give the cache's own TTL. */
  private void requireKnown(SpelNode node, ConfigurableBeanFactory beans) {
    if (node instanceof VariableReference) {
      String name = nameOf(node);
      if (!positions.containsKey(name) && !Set.of(RESULT, "this").contains(name)) {
        throw new IllegalArgumentException(
            "There is no #"
                + name
                + ". Use #result, an argument's name, which needs the compiler's -parameters, or its position, as in #p0.");
      }
    } else if (node instanceof BeanReference && !beans.containsBean(nameOf(node))) {
      throw new IllegalArgumentException("There is no bean " + nameOf(node) + ".");
    } else if (node instanceof TypeReference) {
      node.getValue(new ExpressionState(shared));
    }
  }

  private void requireNoNumber(SpelNode whole) {
    Integer position = whole instanceof VariableReference ? positions.get(nameOf(whole)) : null;
    if (position != null
        && ClassUtils.isAssignable(
            Number.class, annotation.method().getParameterTypes()[position])) {
      throw new IllegalArgumentException(
          "A number has no unit. Add one, as in " + whole.toStringAST() + " + 's'.");
    }
  }

  /** Takes off the sign before a variable or a bean, and any quotes. */
  private static String nameOf(SpelNode reference) {
    return reference.toStringAST().substring(1).replace("'", "");
  }

  @Override
  public EntryRules forCall(@Nullable Object[] arguments) {
    // Advice further in may replace the elements of the caller's array.
    @Nullable Object[] own = arguments.clone();
    return result -> evaluate(own, result);
  }

  private @Nullable Lifetime evaluate(@Nullable Object[] arguments, @Nullable Object result) {
    StandardEvaluationContext context = new StandardEvaluationContext();
    shared.applyDelegatesTo(context);
    positions.forEach((name, position) -> context.setVariable(name, arguments[position]));
    context.setVariable(RESULT, result);
    try {
      Object value = expression.getValue(context);
      return value == null ? null : lifetimeOf(value);
    } catch (RuntimeException e) {
      throw new IllegalStateException(annotation.subject() + " failed", e);
    }
  }

  @SuppressWarnings("JavaUtilDate") // Libraries for tokens still give their expiry as one.
  private static Lifetime lifetimeOf(Object value) {
    if (value instanceof Duration ttl) {
      return () -> ttl;
    } else if (value instanceof String text) {
      return lifetimeOf(parse(text));
    } else if (value instanceof Date date) {
      return lifetimeOf(Instant.ofEpochMilli(date.getTime()));
    } else if (value instanceof TemporalAccessor time
        && time.isSupported(ChronoField.INSTANT_SECONDS)) {
      Instant end = Instant.from(time);
      return () -> Duration.between(Instant.now(), end);
    }
    throw new IllegalArgumentException(
        "It gave a " + value.getClass().getName() + ", not a Duration or an Instant");
  }

  private static Duration parse(String text) {
    try {
      return Durations.parse(text);
    } catch (IllegalArgumentException quotesTheText) {
      // The text comes from an argument or the result, so it must stay out of the log.
      throw new IllegalArgumentException("It gave a text that is not a duration such as 30s");
    }
  }
}
