package dev.larder.spring.internal.each;

import dev.larder.spring.internal.annotation.AnnotationSite;
import dev.larder.spring.internal.annotation.CallExpression;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableBeanFactory;
import org.springframework.core.convert.support.DefaultConversionService;

/** One attribute's expression, which is evaluated for each id. */
record EachExpression(CallExpression parsed) {

  /** Returns null for an attribute that is not set, and throws for a mistake in one that is. */
  static @Nullable EachExpression read(
      String attribute, AnnotationSite site, ConfigurableBeanFactory beans) {
    String text = site.annotation().getString(attribute).strip();
    try {
      return text.isEmpty()
          ? null
          : new EachExpression(CallExpression.parse(text, site, beans, EachRoot.PROPERTIES));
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

  @Nullable Object valueFor(EachRoot call, @Nullable Object id, @Nullable Object element) {
    @Nullable Object[] withId = Arrays.copyOf(call.args(), call.args().length + 1);
    withId[call.args().length] = id;
    return parsed.evaluate(call, withId, element);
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
