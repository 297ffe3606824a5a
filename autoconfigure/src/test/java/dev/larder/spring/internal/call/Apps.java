package dev.larder.spring.internal.call;

import dev.larder.Larder;
import dev.larder.spring.LarderCacheManager;
import dev.larder.spring.internal.autoconfigure.LarderAutoConfiguration;
import dev.larder.spring.internal.cache.CacheAdapter;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.xml.XmlBeanDefinitionReader;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.cache.annotation.AnnotationCacheOperationSource;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.interceptor.BeanFactoryCacheOperationSourceAdvisor;
import org.springframework.cache.interceptor.CacheInterceptor;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.EnableAspectJAutoProxy;
import org.springframework.core.io.ByteArrayResource;

/** The ways in which an application turns caching on. */
final class Apps {
  private static final ApplicationContextRunner LARDER =
      new ApplicationContextRunner()
          .withConfiguration(AutoConfigurations.of(LarderAutoConfiguration.class));

  @EnableCaching
  static class Annotated {}

  @EnableAspectJAutoProxy
  static class OwnInterceptor {
    @Bean
    CacheInterceptor ownInterceptor() {
      CacheInterceptor interceptor = new CacheInterceptor() {};
      interceptor.setCacheOperationSource(new AnnotationCacheOperationSource());
      return interceptor;
    }

    @Bean
    BeanFactoryCacheOperationSourceAdvisor advisor(CacheInterceptor interceptor) {
      BeanFactoryCacheOperationSourceAdvisor advisor = new BeanFactoryCacheOperationSourceAdvisor();
      advisor.setCacheOperationSource(interceptor.getCacheOperationSource());
      advisor.setAdvice(interceptor);
      return advisor;
    }
  }

  private Apps() {}

  static ApplicationContextRunner annotated() {
    return LARDER.withUserConfiguration(Annotated.class);
  }

  static ApplicationContextRunner withOwnInterceptor() {
    return LARDER.withUserConfiguration(OwnInterceptor.class);
  }

  static ApplicationContextRunner xml(String elements) {
    String xml =
        """
        <beans xmlns="http://www.springframework.org/schema/beans"
            xmlns:aop="http://www.springframework.org/schema/aop"
            xmlns:cache="http://www.springframework.org/schema/cache">%s</beans>
        """
            .formatted(elements);
    return LARDER.withInitializer(
        context -> {
          var reader = new XmlBeanDefinitionReader((BeanDefinitionRegistry) context);
          reader.setValidating(false);
          reader.loadBeanDefinitions(new ByteArrayResource(xml.getBytes(StandardCharsets.UTF_8)));
        });
  }

  /** Returns the cache's methods, each with the reason if its hits are not direct. */
  static List<String> methods(ApplicationContext context, String name) {
    CacheAdapter cache = (CacheAdapter) context.getBean(LarderCacheManager.class).getCache(name);
    return context.getBean(CachedMethods.class).of(cache).stream()
        .map(use -> use.method() + (use.obstacle() == null ? "" : ": " + use.obstacle()))
        .toList();
  }

  static Larder<Object, Object> cache(ApplicationContext context, String name) {
    return context.getBean(LarderCacheManager.class).getCache(name).getNativeCache();
  }
}
