package dev.larder.spring.internal.tags;

import dev.larder.internal.entry.Tags;
import dev.larder.spring.internal.annotation.AnnotationSite;
import dev.larder.spring.internal.annotation.CallExpression;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableBeanFactory;
import org.springframework.expression.EvaluationException;
import org.springframework.util.ObjectUtils;

/** One expression that gives tags. Each item of an inline list counts as one of its own. */
record TagExpression(CallExpression expression) {

  /** Reads the annotation's expressions, or throws what stops start-up. */
  static List<TagExpression> allOf(AnnotationSite site, ConfigurableBeanFactory beans) {
    try {
      if (site.texts().isEmpty()) {
        throw new IllegalArgumentException("Give it an expression, such as 'author:' + #p0.");
      }
      return site.texts(beans).stream()
          .flatMap(text -> CallExpression.parse(text, site, beans).items())
          .map(TagExpression::new)
          .toList();
    } catch (IllegalArgumentException e) {
      throw site.invalid(e.getMessage());
    }
  }

  boolean usesResult() {
    return expression.usesResult();
  }

  /** Adds the tags of one call, or throws with the method's name. It never quotes a tag. */
  void addTo(Collection<String> tags, @Nullable Object[] arguments, @Nullable Object result) {
    try {
      add(evaluate(arguments, result), tags);
    } catch (RuntimeException e) {
      throw new IllegalStateException(expression.site().subject() + " failed", e);
    }
  }

  private @Nullable Object evaluate(@Nullable Object[] arguments, @Nullable Object result) {
    try {
      return expression.evaluate(arguments, result);
    } catch (EvaluationException | NullPointerException e) {
      if (result == null && usesResult()) {
        return null;
      }
      throw e;
    }
  }

  private static void add(@Nullable Object given, Collection<String> tags) {
    Object value = ObjectUtils.unwrapOptional(given);
    if (value instanceof Collection<?> several) {
      several.forEach(each -> add(each, tags));
    } else if (value instanceof Iterable<?> several && !(value instanceof Path)) {
      addOther(several, tags);
    } else if (ObjectUtils.isArray(value)) {
      add(Arrays.asList(ObjectUtils.toObjectArray(value)), tags);
    } else if (value != null) {
      tags.addAll(Tags.of(List.of(textOf(value))).list());
    }
  }

  /** An iterable without elements may be one value, as a number in a JSON tree is. */
  private static void addOther(Iterable<?> value, Collection<String> tags) {
    Iterator<?> elements = value.iterator();
    if (!elements.hasNext() && isOwnText(value.toString(), value)) {
      tags.addAll(Tags.of(List.of(value.toString())).list());
    }
    elements.forEachRemaining(each -> add(each, tags));
  }

  private static boolean isOwnText(String text, Object value) {
    return !text.startsWith(value.getClass().getName() + "@");
  }

  /** An enum goes by its name, as it does when SpEL joins it to a text. */
  private static String textOf(Object value) {
    String text = value instanceof Enum<?> constant ? constant.name() : value.toString();
    if (!isOwnText(text, value)) {
      throw new IllegalArgumentException(
          "A " + value.getClass().getName() + " has no text of its own to be a tag. Use its id.");
    }
    return text;
  }
}
