package dev.larder.spring.internal.tags;

import dev.larder.internal.entry.Tags;
import dev.larder.spring.CacheTags;
import dev.larder.spring.internal.annotation.AnnotationSite;
import dev.larder.spring.internal.cache.EntryRules;
import dev.larder.spring.internal.cache.Lifetime;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableBeanFactory;

/** All the {@link CacheTags} that hold for a method, read once. */
public final class MethodTags {
  private final AnnotationSite site;
  private final List<TagExpression> ofArguments;
  private final List<TagExpression> ofResult;

  private MethodTags(List<TagExpression> all) {
    site = all.get(0).expression().site();
    ofArguments = all.stream().filter(each -> !each.usesResult()).toList();
    ofResult = all.stream().filter(TagExpression::usesResult).toList();
  }

  /**
   * Returns the method's tags, or null if it has none.
   *
   * @throws IllegalStateException with the method's name, if an annotation has a mistake
   */
  public static @Nullable MethodTags of(
      Method method, Class<?> targetClass, ConfigurableBeanFactory beans) {
    List<TagExpression> all =
        AnnotationSite.findAll(CacheTags.class, method, targetClass).stream()
            .flatMap(site -> TagExpression.allOf(site, beans).stream())
            .toList();
    return all.isEmpty() ? null : new MethodTags(all);
  }

  /** Returns the other rules of a call with its tags added. This evaluates nothing yet. */
  public EntryRules forCall(@Nullable Object[] arguments, EntryRules others) {
    return new OfCall(arguments, others);
  }

  /**
   * The tags that need no result are worked out at the miss, as the key was. Later the arguments
   * may have changed, and a future's thread does not have the caller's context.
   */
  private final class OfCall implements EntryRules {
    private final @Nullable Object[] arguments;
    private final EntryRules others;

    // Not volatile: a call changes threads only through a future or a signal.
    private @Nullable List<String> atMiss;
    private @Nullable RuntimeException failure;

    OfCall(@Nullable Object[] arguments, EntryRules others) {
      this.arguments = arguments;
      this.others = others;
    }

    @Override
    public @Nullable Lifetime lifetimeOf(@Nullable Object result) {
      return others.lifetimeOf(result);
    }

    @Override
    public boolean hasTags() {
      return true;
    }

    @Override
    public void expectResult() {
      if (atMiss == null && failure == null) {
        try {
          atMiss = evaluate(ofArguments, null);
        } catch (RuntimeException e) {
          failure = e;
        }
      }
    }

    @Override
    public Tags tagsOf(@Nullable Object result) {
      if (failure != null) {
        throw failure;
      }
      List<String> tags = evaluate(ofResult, result);
      tags.addAll(atMiss != null ? atMiss : evaluate(ofArguments, null));
      try {
        return Tags.of(tags);
      } catch (IllegalArgumentException tooMany) {
        throw new IllegalStateException(site.subject() + " failed", tooMany);
      }
    }

    private List<String> evaluate(List<TagExpression> expressions, @Nullable Object result) {
      List<String> tags = new ArrayList<>();
      expressions.forEach(each -> each.addTo(tags, arguments, result));
      return tags;
    }
  }
}
