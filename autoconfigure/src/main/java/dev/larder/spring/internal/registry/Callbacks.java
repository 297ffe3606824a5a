package dev.larder.spring.internal.registry;

import static dev.larder.spring.internal.settings.InvalidSettingException.quote;

import dev.larder.Evicter;
import dev.larder.Expiry;
import dev.larder.Hooks;
import dev.larder.RemovalCause;
import dev.larder.Weigher;
import dev.larder.spring.internal.settings.BeanReference;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.ListableBeanFactory;

/**
 * The weighers, expiries, hooks and evicters that settings name.
 *
 * <p>A cache gets a stand-in that fetches the bean later. Such a bean may well depend on a service
 * that asks for the cache in its constructor, and fetching it then would be a cycle.
 */
final class Callbacks {
  private final ListableBeanFactory beans;

  /** One per bean, because the engine tells by identity which caches share an evicter. */
  private final Map<String, StandIn> standIns = new ConcurrentHashMap<>();

  Callbacks(ListableBeanFactory beans) {
    this.beans = beans;
  }

  /** Returns what serves as the bean in whichever role it is given, or null for no bean. */
  @Nullable StandIn standIn(@Nullable String bean) {
    return bean == null ? null : standIns.computeIfAbsent(bean, StandIn::new);
  }

  /** Fetches the bean now, and stops start-up if it is missing or of another type. */
  void resolve(BeanReference reference) {
    String name = reference.name();
    String type = reference.type().getName();
    if (!beans.containsBean(name)) {
      throw reference.invalid("There is no bean named " + quote(name) + ".", fix(reference));
    }
    Object bean = standIns.computeIfAbsent(name, StandIn::new).bean();
    if (!reference.type().isInstance(bean)) {
      throw reference.invalid(
          "The bean "
              + quote(name)
              + " is a "
              + bean.getClass().getName()
              + ", not a "
              + type
              + ".",
          fix(reference));
    }
  }

  private String fix(BeanReference reference) {
    String[] candidates =
        BeanFactoryUtils.beanNamesForTypeIncludingAncestors(beans, reference.type());
    return "Declare a "
        + reference.type().getName()
        + " bean of that name"
        + (candidates.length == 0
            ? "."
            : ", or name one of these: " + String.join(", ", candidates) + ".");
  }

  /** A bean with narrower key or value types fails on a mismatch as any callback may. */
  @SuppressWarnings("unchecked")
  final class StandIn
      implements Weigher<Object, Object>,
          Expiry<Object, Object>,
          Hooks<Object, Object>,
          Evicter<Object> {
    private final String name;
    private volatile @Nullable Object fetched;

    StandIn(String name) {
      this.name = name;
    }

    Object bean() {
      Object bean = fetched;
      if (bean == null) {
        bean = beans.getBean(name);
        fetched = bean;
      }
      return bean;
    }

    @Override
    public long weigh(Object key, Object value) {
      return ((Weigher<Object, Object>) bean()).weigh(key, value);
    }

    @Override
    public @Nullable Duration ttl(Object key, Object value) {
      return ((Expiry<Object, Object>) bean()).ttl(key, value);
    }

    @Override
    public @Nullable Duration ttlOfNull(Object key) {
      return ((Expiry<Object, Object>) bean()).ttlOfNull(key);
    }

    @Override
    public void onInsert(Object key, Object value) {
      ((Hooks<Object, Object>) bean()).onInsert(key, value);
    }

    @Override
    public void onReuse(Object key, Object value) {
      ((Hooks<Object, Object>) bean()).onReuse(key, value);
    }

    @Override
    public void onRemoval(Object key, Object value, RemovalCause cause) {
      ((Hooks<Object, Object>) bean()).onRemoval(key, value, cause);
    }

    @Override
    public void onFirstLease(Object key) {
      ((Evicter<Object>) bean()).onFirstLease(key);
    }

    @Override
    public void onLastRelease(Object key) {
      ((Evicter<Object>) bean()).onLastRelease(key);
    }

    @Override
    public boolean shouldEvict(Object key) {
      return ((Evicter<Object>) bean()).shouldEvict(key);
    }
  }
}
