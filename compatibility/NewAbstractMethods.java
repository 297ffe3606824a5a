import java.io.File;
import java.io.IOException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;

/**
 * Fails if a released public type has an abstract method that users' implementations of it lack.
 * japicmp misses one that comes with a new supertype.
 *
 * <p>Takes three class paths: the released jars, today's jars, and the libraries of both.
 */
public final class NewAbstractMethods {

  public static void main(String[] args) throws Exception {
    boolean broken = false;
    try (URLClassLoader released = loader(args[0], args[2]);
        URLClassLoader today = loader(args[1], args[2])) {
      for (String name : classesOutsideInternalPackages(args[0])) {
        Class<?> type = released.loadClass(name);
        if (Modifier.isPublic(type.getModifiers()) && !type.isSealed()) {
          Set<String> added = abstractMethods(today.loadClass(name));
          added.removeAll(abstractMethods(type));
          added.forEach(method -> System.err.println(name + " inherits the abstract " + method));
          broken |= !added.isEmpty();
        }
      }
    }
    System.exit(broken ? 1 : 0);
  }

  private static List<String> classesOutsideInternalPackages(String jars) throws IOException {
    List<String> names = new ArrayList<>();
    for (String path : jars.split(File.pathSeparator)) {
      try (JarFile jar = new JarFile(path)) {
        jar.stream()
            .map(JarEntry::getName)
            .filter(file -> file.matches("dev/larder/.*class") && !file.contains("/internal/"))
            .forEach(file -> names.add(file.replace(".class", "").replace('/', '.')));
      }
    }
    return names;
  }

  private static Set<String> abstractMethods(Class<?> type) {
    Set<String> methods = new TreeSet<>();
    for (Method method : type.getMethods()) {
      if (Modifier.isAbstract(method.getModifiers())) {
        methods.add(method.getName() + Arrays.toString(method.getParameterTypes()));
      }
    }
    return methods;
  }

  private static URLClassLoader loader(String jars, String libraries) throws IOException {
    List<URL> urls = new ArrayList<>();
    for (String path : (jars + File.pathSeparator + libraries).split(File.pathSeparator)) {
      urls.add(new File(path).toURI().toURL());
    }
    return new URLClassLoader(urls.toArray(URL[]::new), ClassLoader.getPlatformClassLoader());
  }
}
