package dev.larder.spring.internal.reload;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicLong;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.Environment;
import org.springframework.core.task.TaskDecorator;
import org.springframework.core.task.support.CompositeTaskDecorator;
import org.springframework.core.task.support.ContextPropagatingTaskDecorator;
import org.springframework.util.ClassUtils;

/** What kind of thread a reload gets, and how much of its reader's context. */
final class ReloadThreads {
  private static final int FIRST_JAVA_WITH_VIRTUAL_THREADS = 21;

  private ReloadThreads() {}

  /** Returns a maker of threads that inherit no thread-local, virtual ones if Boot's are. */
  static ThreadFactory factory(ConfigurableListableBeanFactory beans) {
    boolean virtual =
        Runtime.version().feature() >= FIRST_JAVA_WITH_VIRTUAL_THREADS
            && beans
                .getBean(ConfigurableApplicationContext.ENVIRONMENT_BEAN_NAME, Environment.class)
                .getProperty("spring.threads.virtual.enabled", Boolean.class, false);
    ThreadFactory bare = virtual ? virtual() : task -> new Thread(null, task, "", 0, false);
    AtomicLong count = new AtomicLong();
    return task -> {
      Thread thread = bare.newThread(task);
      thread.setName("larder-refresh-" + count.incrementAndGet());
      thread.setDaemon(true);
      thread.setContextClassLoader(beans.getBeanClassLoader());
      return thread;
    };
  }

  /** Returns the application's decorators and Micrometer's context propagation, as one. */
  static TaskDecorator decorator(ConfigurableListableBeanFactory beans) {
    List<TaskDecorator> all =
        new ArrayList<>(beans.getBeanProvider(TaskDecorator.class).orderedStream().toList());
    if (ClassUtils.isPresent("io.micrometer.context.ContextSnapshot", beans.getBeanClassLoader())
        && all.stream().noneMatch(ContextPropagatingTaskDecorator.class::isInstance)) {
      all.add(new ContextPropagatingTaskDecorator());
    }
    return new CompositeTaskDecorator(all);
  }

  /** This compiles for Java 17, and Spring's own virtual threads inherit thread-locals. */
  private static ThreadFactory virtual() {
    try {
      Class<?> type = Class.forName("java.lang.Thread$Builder");
      Object builder = Thread.class.getMethod("ofVirtual").invoke(null);
      type.getMethod("inheritInheritableThreadLocals", boolean.class).invoke(builder, false);
      return (ThreadFactory) type.getMethod("factory").invoke(builder);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("Cannot make virtual threads", e);
    }
  }
}
