package dev.larder.spring.internal.each;

import dev.larder.spring.internal.annotation.AnnotationSite;
import dev.larder.spring.internal.annotation.CallExpression;
import dev.larder.spring.internal.expression.NeedsSpelException;
import dev.larder.spring.internal.expression.Term;
import dev.larder.spring.internal.expression.Terms;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableBeanFactory;
import org.springframework.core.convert.support.DefaultConversionService;

/**
 * One attribute's expression. It is evaluated for each id, so its common forms go without SpEL, as
 * those of a direct hit do. For that the id and the element follow the arguments.
 */
final class EachExpression {
  /** What a {@link Term} would take from those arguments, or from the method as it is declared. */
  private static final Pattern OF_THE_CALL = Pattern.compile("\\b(args|method|targetClass)\\b");

  private final CallExpression parsed;

  /** Null once it is known that SpEL is needed. */
  private volatile @Nullable Term direct;

  private EachExpression(String text, AnnotationSite site, ConfigurableBeanFactory beans) {
    parsed = CallExpression.parse(text, site, beans, EachRoot.PROPERTIES);
    direct = directly(text, site.method());
  }

  /** Returns null for an attribute that is not set, and throws for a mistake in one that is. */
  static @Nullable EachExpression read(
      String attribute, AnnotationSite site, ConfigurableBeanFactory beans) {
    String text = site.annotation().getString(attribute).strip();
    try {
      return text.isEmpty() ? null : new EachExpression(text, site, beans);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "Its %s has a mistake. %s".formatted(attribute, e.getMessage()), e);
    }
  }

  /** As {@link #read}, for an expression that is evaluated before the method runs. */
  static @Nullable EachExpression readEarly(
      String attribute, AnnotationSite site, ConfigurableBeanFactory beans) {
    EachExpression expression = read(attribute, site, beans);
    if (expression != null && expression.parsed.usesResult()) {
      throw new IllegalArgumentException(
          "Its %s is needed before there is an #element or a #result. Use #id."
              .formatted(attribute));
    }
    return expression;
  }

  private static @Nullable Term directly(String text, Method method) {
    if (method.isVarArgs() || OF_THE_CALL.matcher(text).find()) {
      return null;
    }
    int count = method.getParameterCount();
    Map<String, Integer> further = Map.of("id", count, "element", count + 1, "result", count + 1);
    try {
      return new Terms(method, method.getDeclaringClass(), further).read(text);
    } catch (NeedsSpelException e) {
      return null;
    }
  }

  CallExpression parsed() {
    return parsed;
  }

  @Nullable Object valueFor(EachRoot call, @Nullable Object id, @Nullable Object element) {
    int count = call.args().length;
    @Nullable Object[] all = Arrays.copyOf(call.args(), count + 2);
    all[count] = id;
    all[count + 1] = element;
    Term term = direct;
    try {
      return term != null ? term.value(call.target(), all) : parsed.evaluate(call, all, element);
    } catch (NeedsSpelException e) {
      Object value = parsed.evaluate(call, all, element);
      // SpEL has coped where the term could not, so later ids should not try both.
      direct = null;
      return value;
    }
  }

  /** Takes null for false, as Spring does. */
  boolean holdsFor(EachRoot call, @Nullable Object id, @Nullable Object element) {
    Object value = valueFor(call, id, element);
    return Boolean.TRUE.equals(
        value instanceof Boolean
            ? value
            : DefaultConversionService.getSharedInstance().convert(value, Boolean.class));
  }
}
