package dev.larder.spring.internal.advisor;

import java.lang.reflect.Method;
import java.util.function.BiPredicate;
import org.aopalliance.aop.Advice;
import org.aopalliance.intercept.MethodInterceptor;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.Advisor;
import org.springframework.aop.support.StaticMethodMatcherPointcutAdvisor;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.cache.interceptor.BeanFactoryCacheOperationSourceAdvisor;
import org.springframework.core.Ordered;

/**
 * Advice that runs directly inside Spring's cache advice, and so on the same side of transactions
 * and security. It has the order of Spring's advisor, and {@link AdvisorPlacement} settles ties.
 */
@SuppressWarnings("serial") // Spring's cache advisor cannot really be serialized either.
public final class SideAdvisor extends StaticMethodMatcherPointcutAdvisor {
  private final ListableBeanFactory beans;
  private final BiPredicate<Method, Class<?>> applies;

  /** Makes an advisor of the methods that pass the test, which also gets their target class. */
  public SideAdvisor(
      ListableBeanFactory beans, BiPredicate<Method, Class<?>> applies, MethodInterceptor advice) {
    super(advice);
    this.beans = beans;
    this.applies = applies;
  }

  /** Tells whether caching annotations work through proxies, which in AspectJ mode they do not. */
  public static boolean isApplied(ListableBeanFactory beans) {
    return nameOfSprings(beans) != null;
  }

  /** Returns the advice of Spring's cache advisor, or null if that {@link #isApplied is not}. */
  public static @Nullable Advice springsAdvice(ListableBeanFactory beans) {
    String springs = nameOfSprings(beans);
    return springs == null ? null : beans.getBean(springs, Advisor.class).getAdvice();
  }

  static @Nullable String nameOfSprings(ListableBeanFactory beans) {
    String[] names =
        beans.getBeanNamesForType(BeanFactoryCacheOperationSourceAdvisor.class, true, false);
    return names.length == 0 ? null : names[0];
  }

  @Override
  public boolean matches(Method method, Class<?> targetClass) {
    return applies.test(method, targetClass);
  }

  @Override
  public int getOrder() {
    String springs = nameOfSprings(beans);
    return springs == null ? LOWEST_PRECEDENCE : beans.getBean(springs, Ordered.class).getOrder();
  }
}
