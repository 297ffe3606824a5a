package dev.larder.spring.internal.codec;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import dev.larder.snapshot.Codec;
import dev.larder.spring.internal.autoconfigure.LarderAutoConfiguration;
import dev.larder.spring.internal.codec.shop.Shop;
import dev.larder.spring.internal.settings.InvalidSettingException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.aot.hint.FieldHint;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.boot.SpringBootConfiguration;
import org.springframework.boot.autoconfigure.AutoConfigurationPackage;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.interceptor.SimpleKey;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.ComponentScan;
import org.springframework.http.HttpStatus;

@ExtendWith(OutputCaptureExtension.class)
class CodecAutoConfigurationTest {

  private static final String SHOP = Shop.class.getPackageName();
  private static final String KRYO = "com/esotericsoftware/kryo/Kryo.class";

  private final ApplicationContextRunner runner =
      new ApplicationContextRunner()
          .withUserConfiguration(Caching.class)
          .withConfiguration(
              AutoConfigurations.of(LarderAutoConfiguration.class, CodecAutoConfiguration.class));

  @EnableCaching
  static class Caching {}

  @AutoConfigurationPackage
  static class Application {}

  @SpringBootConfiguration
  @ComponentScan("dev.larder.spring.internal.codec.shop")
  static class ScanningApplication {}

  record TextCodec(String name, String version) implements Codec {

    @Override
    public byte[] encode(Object object) {
      return switch (object.toString()) {
        case "null" -> null;
        case "deep" -> throw new StackOverflowError();
        case "secret" -> throw new IllegalArgumentException("cannot write secret");
        default -> object.toString().getBytes(UTF_8);
      };
    }

    @Override
    public Object decode(byte[] bytes) {
      return new String(bytes, UTF_8);
    }
  }

  @ParameterizedTest
  @ValueSource(classes = {Application.class, ScanningApplication.class})
  void theApplicationsOwnPackagesAreAllowed(Class<?> application, CapturedOutput log) {
    runner
        .withUserConfiguration(application)
        .run(
            context -> {
              Codec codec = codec(context);
              assertThat(codec.decode(codec.encode(Samples.ORDER))).isEqualTo(Samples.ORDER);
              assertThat(log).doesNotContain("WARN");
            });
  }

  @Test
  void anotherPackageIsRefusedOnWritingAndLoggedOnceWithTheFix(CapturedOutput log) {
    runner.run(
        context -> {
          for (Object value : List.of(HttpStatus.OK, List.of("secret", HttpStatus.GONE))) {
            assertThatThrownBy(() -> codec(context).encode(value)).isInstanceOf(Refusal.class);
          }
          assertThat(log.getAll())
              .containsOnlyOnce(
                  "cannot be written: org.springframework.http.HttpStatus is not in an allowed"
                      + " package. Add org.springframework.http to"
                      + " larder.serialization.allowed-packages.")
              .doesNotContain("secret");
        });
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"org.springframework.http", "org.springframework.*", "a.b, org.springframework."})
  void theSettingAllowsAPackageAndThoseBelowIt(String packages) {
    runner
        .withPropertyValues(AllowList.PROPERTY + "=" + packages)
        .run(
            context -> {
              Codec codec = codec(context);
              assertThat(codec.decode(codec.encode(HttpStatus.OK))).isSameAs(HttpStatus.OK);
            });
  }

  @ParameterizedTest
  @ValueSource(strings = {"*", "com.*.model", "com/example", "java.util", "a,,b"})
  void anEntryThatIsNoUsablePackageStopsStartUp(String packages) {
    runner
        .withPropertyValues(AllowList.PROPERTY + "=" + packages)
        .run(
            context ->
                assertThat(context)
                    .getFailure()
                    .rootCause()
                    .isInstanceOf(InvalidSettingException.class)
                    .hasMessageContaining(AllowList.PROPERTY));
  }

  @Test
  void aClassThatIsNotAllowedIsNotEvenLoadedOnReading() throws Exception {
    List<String> asked = new ArrayList<>();
    ClassLoader watched =
        new ClassLoader(getClass().getClassLoader()) {
          @Override
          public Class<?> loadClass(String name) throws ClassNotFoundException {
            asked.add(name);
            return super.loadClass(name);
          }
        };
    String samePrefix = SHOP.substring(0, SHOP.length() - 1);
    Codec narrow = CodecProvider.standard(watched, List.of(samePrefix)).get();

    for (Object value : List.of(Samples.ORDER, new Shop.Cash[0][])) {
      byte[] bytes = Samples.codec().encode(value);
      assertThatThrownBy(() -> narrow.decode(bytes)).hasMessageContaining("Add " + SHOP + " to");
    }
    assertThat(asked).isEmpty();
  }

  @Test
  void aCodecBeanReplacesTheDefault() {
    runner
        .withBean(Codec.class, () -> new TextCodec("text", "3"))
        .run(
            context -> {
              Codec codec = codec(context);
              assertThat(codec.name() + codec.version()).isEqualTo("text3");
              assertThat(codec.encode(7)).asString(UTF_8).isEqualTo("7");
            });
  }

  @Test
  void aCodecBeansFailuresAreExceptionsThatAreLoggedOnceWithoutTheirText(CapturedOutput log) {
    Codec codec = new CodecProvider(() -> new TextCodec("text", "3")).get();

    for (String value : List.of("secret", "secret", "null", "deep")) {
      assertThatThrownBy(() -> codec.encode(value)).isInstanceOf(Exception.class);
    }

    assertThat(log.getAll())
        .containsOnlyOnce("TextCodec threw java.lang.IllegalArgumentException on java.lang.String")
        .doesNotContain("secret");
  }

  @Test
  void anApplicationsOwnOlderKryoWorksBesideTheCodec() {
    runner.run(
        context -> {
          Codec codec = codec(context);
          assertThat(codec.decode(codec.encode(List.of("ours")))).isEqualTo(List.of("ours"));

          Output bytes = new Output(100);
          new Kryo().writeClassAndObject(bytes, new int[] {7});
          assertThat(new Kryo().readClassAndObject(new Input(bytes.toBytes())))
              .isEqualTo(new int[] {7});
          assertThat(Collections.list(context.getClassLoader().getResources(KRYO)))
              .singleElement()
              .asString()
              .contains("kryo-shaded-4.0.2");
        });
  }

  @Test
  void hintsCoverTheOneFieldOfSpringsThatTheCodecReads() {
    RuntimeHints hints = new RuntimeHints();

    new CodecRuntimeHints().registerHints(hints, getClass().getClassLoader());

    assertThat(hints.reflection().getTypeHint(SimpleKey.class).fields())
        .extracting(FieldHint::getName)
        .containsExactly("params");
  }

  private static Codec codec(ApplicationContext context) {
    return context.getBean(CodecProvider.class).get();
  }
}
