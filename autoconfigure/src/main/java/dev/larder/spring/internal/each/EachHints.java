package dev.larder.spring.internal.each;

import dev.larder.spring.internal.annotation.AnnotationSite;
import dev.larder.spring.internal.annotation.ExpressionHints;
import dev.larder.spring.internal.registry.BeanMethods;
import dev.larder.spring.internal.registry.EachOperations;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.aot.hint.ExecutableMode;
import org.springframework.aot.hint.MemberCategory;
import org.springframework.aot.hint.ReflectionHints;
import org.springframework.beans.factory.aot.BeanFactoryInitializationAotContribution;
import org.springframework.beans.factory.aot.BeanFactoryInitializationAotProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.cache.interceptor.CacheOperation;

/** Keeps in a native image the annotated methods, and what their expressions can reach. */
final class EachHints implements BeanFactoryInitializationAotProcessor {
  private static final List<String> EXPRESSIONS = List.of("id", "key", "condition", "unless");

  @Override
  public @Nullable BeanFactoryInitializationAotContribution processAheadOfTime(
      ConfigurableListableBeanFactory beans) {
    EachOperations source = new EachOperations();
    List<AnnotationSite> found = new ArrayList<>();
    BeanMethods.forEach(
        beans,
        source,
        (bean, method, targetClass) -> {
          Collection<CacheOperation> operations = source.getCacheOperations(method, targetClass);
          if (operations != null) {
            operations.forEach(each -> found.add(EachMethod.siteOf(each, method, targetClass)));
          }
        });
    return ExpressionHints.contribution(found, (site, hints) -> register(site, beans, hints));
  }

  private static void register(
      AnnotationSite site, ConfigurableListableBeanFactory beans, ReflectionHints hints) {
    hints.registerMethod(site.method(), ExecutableMode.INVOKE);
    hints.registerType(EachRoot.class, MemberCategory.INVOKE_PUBLIC_METHODS);
    for (String attribute : EXPRESSIONS) {
      site.annotation()
          .getValue(attribute, String.class)
          .filter(text -> !text.isEmpty())
          .ifPresent(text -> ExpressionHints.register(text, site.method(), beans, hints));
    }
  }
}
