package dev.larder.spring.internal.redis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.springframework.boot.test.util.TestPropertyValues;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.annotation.Import;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.connection.RedisStandaloneConfiguration;

/**
 * An instance of the last release, from the jars in {@code -Dlarder.released}. It runs in this JVM
 * and on today's Spring, with Larder's classes and scripts from a class loader of its own.
 */
final class ReleasedInstance implements AutoCloseable {
  private static final List<String> CONFIGURATIONS =
      List.of(
          "autoconfigure.LarderAutoConfiguration",
          "codec.CodecAutoConfiguration",
          "redis.ClusterAutoConfiguration");

  private final AnnotationConfigApplicationContext context =
      new AnnotationConfigApplicationContext();
  private final URLClassLoader jars = new JarsFirst(releasedJars());

  ReleasedInstance(RedisServer redis, String... settings)
      throws IOException, ClassNotFoundException {
    TestPropertyValues.of(Deployment.SETTINGS).and(settings).applyTo(context);
    context.setClassLoader(jars);
    context.registerBean(
        RedisConnectionFactory.class,
        () ->
            Driver.LETTUCE.connect(new RedisStandaloneConfiguration(RedisServer.HOST, redis.port)));
    context.register(Caching.class);
    for (String name : CONFIGURATIONS) {
      context.register(jars.loadClass("dev.larder.spring.internal." + name));
    }
    Thread thread = Thread.currentThread();
    ClassLoader usual = thread.getContextClassLoader();
    thread.setContextClassLoader(jars);
    try {
      context.refresh();
    } finally {
      thread.setContextClassLoader(usual);
    }
    assertThat(cache("shared").getClass().getClassLoader()).isSameAs(jars);
  }

  private static URL[] releasedJars() throws IOException {
    String folder = System.getProperty("larder.released");
    assumeTrue(folder != null, "Run compatibility/build-released, and set -Dlarder.released");
    List<URL> urls = new ArrayList<>();
    try (DirectoryStream<Path> files = Files.newDirectoryStream(Path.of(folder), "*.jar")) {
      for (Path file : files) {
        urls.add(file.toUri().toURL());
      }
    }
    return urls.toArray(URL[]::new);
  }

  Cache cache(String name) {
    return context.getBean(CacheManager.class).getCache(name);
  }

  Storefront shop() {
    return context.getBean(Storefront.class);
  }

  @Override
  public void close() throws IOException {
    context.close();
    jars.close();
  }

  @EnableCaching
  @Import(Storefront.class)
  static class Caching {}

  private static final class JarsFirst extends URLClassLoader {
    JarsFirst(URL[] jars) {
      super(jars, ReleasedInstance.class.getClassLoader());
    }

    @Override
    protected synchronized Class<?> loadClass(String name, boolean resolve)
        throws ClassNotFoundException {
      if (findResource(name.replace('.', '/') + ".class") == null) {
        return super.loadClass(name, resolve);
      }
      Class<?> known = findLoadedClass(name);
      return known == null ? findClass(name) : known;
    }

    @Override
    public URL getResource(String name) {
      URL own = findResource(name);
      return own == null ? super.getResource(name) : own;
    }
  }
}
