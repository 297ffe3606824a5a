package dev.larder.spring.internal.each;

import static java.util.Objects.requireNonNull;

import dev.larder.spring.internal.annotation.AnnotationSite;
import dev.larder.spring.internal.call.MethodRules;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableBeanFactory;
import org.springframework.expression.ExpressionException;

/** What {@code @CacheableEach} and the annotations beside it say of a method's values. */
final class EachValues {
  final ResultShape shape;
  final MethodRules rules;
  final int batchSize;
  final @Nullable EachExpression unless;

  private final AnnotationSite site;
  private final @Nullable EachExpression id;

  /** Throws an {@link IllegalArgumentException} for what cannot work. */
  EachValues(
      AnnotationSite site,
      IdsParameter ids,
      ResultShape shape,
      MethodRules rules,
      ConfigurableBeanFactory beans) {
    int size = site.annotation().getInt("batchSize");
    if (size < 0) {
      throw new IllegalArgumentException("Its batchSize is negative. Use 0 for no limit.");
    }
    this.site = site;
    this.shape = shape;
    this.rules = rules;
    this.batchSize = size == 0 ? Integer.MAX_VALUE : size;
    this.unless = EachExpression.read("unless", site, beans);
    this.id = EachExpression.read("id", site, beans);
    ids.requireLoadable();
    if (shape.isMap()) {
      requireKeyedBy(ids.idType());
    } else if (id == null
        || !id.parsed().usesResult()
        || id.parsed().parameters().containsKey("id")) {
      throw new IllegalArgumentException(
          "Larder must know which element has which id. Set id, as in id = \"#element.id\", or"
              + " return a Map.");
    }
  }

  private void requireKeyedBy(Class<?> idType) {
    Class<?> keyType = shape.keyType();
    if (id != null) {
      throw new IllegalArgumentException("The keys of its Map are the ids. Remove id.");
    } else if (!keyType.isAssignableFrom(idType) && !idType.isAssignableFrom(keyType)) {
      throw new IllegalArgumentException(
          "Its ids are of type %s, and the keys of its Map of type %s. Return a Map by id."
              .formatted(idType.getSimpleName(), keyType.getSimpleName()));
    }
  }

  /** Returns the value of each id in what the method gave, or null where that has none. */
  List<@Nullable Object> of(List<@Nullable Object> ids, @Nullable Object result, EachRoot call) {
    try {
      return shape.valuesOf(
          ids, result, element -> requireNonNull(id).valueFor(call, null, element));
    } catch (IllegalArgumentException | ExpressionException e) {
      throw new IllegalStateException(
          site.subject() + " cannot match the result to the ids. " + e.getMessage(), e);
    }
  }
}
