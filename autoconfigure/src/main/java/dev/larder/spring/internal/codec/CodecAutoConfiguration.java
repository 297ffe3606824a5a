package dev.larder.spring.internal.codec;

import dev.larder.snapshot.Codec;
import dev.larder.spring.StandIn;
import dev.larder.spring.internal.autoconfigure.LarderAutoConfiguration;
import dev.larder.spring.internal.settings.GlobalSettings;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.apache.commons.logging.LogFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.SpringBootConfiguration;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.AutoConfigurationPackages;
import org.springframework.boot.autoconfigure.AutoConfigureOrder;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.ComponentScan;
import org.springframework.context.annotation.ImportRuntimeHints;
import org.springframework.util.ClassUtils;
import org.springframework.util.StringUtils;

/** Provides the application's {@link Codec} bean, or else the default codec. */
@AutoConfiguration(after = LarderAutoConfiguration.class)
@AutoConfigureOrder(LarderAutoConfiguration.ORDER)
@ConditionalOnBean(GlobalSettings.class)
@ImportRuntimeHints(CodecRuntimeHints.class)
public final class CodecAutoConfiguration {

  @Bean
  CodecProvider larderCodecProvider(
      ObjectProvider<Codec> codecs,
      ObjectProvider<StandIn<?, ?>> standIns,
      ConfigurableListableBeanFactory beans,
      GlobalSettings settings) {
    List<String> allowed = settings.serialization().allowedPackages();
    return new CodecProvider(
        () -> {
          Codec own = codecs.getIfAvailable();
          List<StandIn<?, ?>> taught = standIns.orderedStream().toList();
          if (own == null) {
            return defaultCodec(beans, allowed, taught);
          }
          if (!allowed.isEmpty()) {
            warnOfNoEffect(AllowList.PROPERTY);
          }
          if (!taught.isEmpty()) {
            warnOfNoEffect("A StandIn bean");
          }
          return own;
        });
  }

  private static void warnOfNoEffect(String what) {
    LogFactory.getLog(CodecAutoConfiguration.class)
        .warn(what + " has no effect on the application's own Codec bean.");
  }

  private static Codec defaultCodec(
      ConfigurableListableBeanFactory beans, List<String> allowed, List<StandIn<?, ?>> standIns) {
    List<String> packages = new ArrayList<>(allowed);
    packages.addAll(applicationPackages(beans));
    ClassLoader classLoader =
        Objects.requireNonNullElseGet(
            beans.getBeanClassLoader(), ClassUtils::getDefaultClassLoader);
    return new DefaultCodec(classLoader, packages, standIns);
  }

  /** Returns the package of the application's main class, and those that it scans. */
  private static List<String> applicationPackages(ConfigurableListableBeanFactory beans) {
    List<String> packages = new ArrayList<>();
    if (AutoConfigurationPackages.has(beans)) {
      packages.addAll(AutoConfigurationPackages.get(beans));
    }
    for (String name : beans.getBeanDefinitionNames()) {
      if (beans.findAnnotationOnBean(name, SpringBootConfiguration.class, false) == null) {
        continue;
      }
      for (ComponentScan scan : beans.findAllAnnotationsOnBean(name, ComponentScan.class, false)) {
        for (String names : scan.basePackages()) {
          packages.addAll(List.of(StringUtils.tokenizeToStringArray(names, ",; ")));
        }
        for (Class<?> marker : scan.basePackageClasses()) {
          packages.add(marker.getPackageName());
        }
      }
    }
    return packages;
  }
}
