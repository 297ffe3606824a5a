package dev.larder.spring.internal.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import dev.larder.snapshot.Codec;
import dev.larder.spring.StandIn;
import dev.larder.spring.internal.autoconfigure.LarderAutoConfiguration;
import dev.larder.spring.internal.codec.shop.Shop.Card;
import dev.larder.spring.internal.codec.shop.Shop.Cash;
import dev.larder.spring.internal.codec.shop.Shop.Payment;
import dev.larder.spring.internal.snapshot.SnapshotAutoConfiguration;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;

@ExtendWith(OutputCaptureExtension.class)
class StandInTest {

  private static final Path FILE = Path.of("reports", "2026.csv");
  private static final StandIn<Path, String> PATHS =
      StandIn.of(Path.class, Path::toString, Path::of);

  @TempDir Path directory;

  @EnableCaching
  static class Application {}

  static class Taught {

    @Bean
    StandIn<Path, String> paths() {
      return PATHS;
    }

    @Bean
    StandIn<Multiset<String>, List<String>> multisets() {
      return StandIn.of(Multiset.class, ArrayList::new, HashMultiset::create);
    }
  }

  @Test
  void beansCarryAKeyAndAValueOverARestartWithNoAllowedPackage(CapturedOutput log) {
    Multiset<String> words = HashMultiset.create(List.of("a", "a", "b"));
    ApplicationContextRunner taught = application().withUserConfiguration(Taught.class);

    taught.run(context -> counts(context).put(FILE, List.of(words)));

    taught.run(context -> assertThat(counts(context).get(FILE).get()).isEqualTo(List.of(words)));
    assertThat(log).doesNotContain("Skipping");
  }

  @Test
  void withoutThemOnlyThoseEntriesAreSkipped(CapturedOutput log) {
    application()
        .run(
            context -> {
              counts(context).put("words", HashMultiset.create(List.of("a")));
              counts(context).put("total", 1);
            });

    application()
        .run(
            context -> {
              assertThat(counts(context).get("words")).isNull();
              assertThat(counts(context).get("total", Integer.class)).isEqualTo(1);
            });
    assertThat(log.getAll())
        .containsOnlyOnce("StandIn bean for com.google.common.collect.HashMultiset.");
  }

  @Test
  void besideACodecBeanTheyAreSaidToHaveNoEffect(CapturedOutput log) {
    application()
        .withUserConfiguration(Taught.class)
        .withBean(Codec.class, StandInTest::codec)
        .run(context -> context.getBean(CodecProvider.class).get());

    assertThat(log).contains("A StandIn bean has no effect");
  }

  @Test
  void theMostSpecificAppliesInEitherOrder() throws Exception {
    StandIn<?, ?> general = StandIn.of(Payment.class, payment -> 1, (Integer one) -> new Cash());
    StandIn<?, ?> specific = StandIn.of(Card.class, card -> 2, two -> new Card("specific"));

    for (Codec codec : List.of(codec(general, specific), codec(specific, general))) {
      assertThat(codec.decode(codec.encode(List.of(new Card("x"), new Cash()))))
          .isEqualTo(List.of(new Card("specific"), new Cash()));
    }
  }

  @Test
  void anObjectHeldTwiceComesBackAsOne() throws Exception {
    Codec codec = codec(PATHS);

    List<?> files = (List<?>) codec.decode(codec.encode(List.of(FILE, FILE)));

    assertThat(files.get(0)).isEqualTo(FILE).isSameAs(files.get(1));
  }

  @Test
  void whatWasStoredBeforeThereWasOneStillOpens() throws Exception {
    byte[] before = codec().encode(new Card("x"));

    assertThat(codec(StandIn.of(Card.class, Card::toString, Card::new)).decode(before))
        .isEqualTo(new Card("x"));
  }

  @Test
  void anEntryIsSkippedWhenItsStandInIsGoneOrTakesAnotherForm() throws Exception {
    byte[] bytes = codec(PATHS).encode(FILE);
    Codec changed = codec(StandIn.of(Path.class, Path::toUri, Path::of));

    assertThatThrownBy(() -> codec().decode(bytes))
        .hasMessageContaining("Path was stored by a StandIn bean that is gone");
    assertThatThrownBy(() -> changed.decode(bytes))
        .hasMessageContaining("Path has a StandIn that threw java.lang.ClassCastException");
  }

  @Test
  void aFaultyOneIsNamedWithoutTheTextOfItsException() {
    assertThat(refusalOf(path -> null)).contains("Path has a StandIn that returns null");
    assertThat(refusalOf(path -> path)).contains("returns that type again");
    assertThat(refusalOf(List::of)).contains("is inside its own stand-in");
    assertThat(refusalOf(path -> List.of(path.resolve("a")))).contains("more than 256 levels");
    assertThat(refusalOf(path -> Integer.parseInt(path.toString())))
        .contains("threw java.lang.NumberFormatException")
        .doesNotContain("reports");
  }

  @Test
  void oneForEverythingAndTwoForOneTypeAreRefused() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> StandIn.of(Object.class, Object::toString, text -> text));
    assertThatIllegalStateException()
        .isThrownBy(() -> codec(PATHS, PATHS))
        .withMessageContaining("Two StandIn beans are for java.nio.file.Path");
  }

  private static String refusalOf(Function<Path, Object> store) {
    Codec codec = codec(StandIn.of(Path.class, store, form -> FILE));
    return assertThatThrownBy(() -> codec.encode(FILE)).actual().getMessage();
  }

  private static Codec codec(StandIn<?, ?>... standIns) {
    return new DefaultCodec(
        Card.class.getClassLoader(), List.of(Card.class.getPackageName()), List.of(standIns));
  }

  private ApplicationContextRunner application() {
    return new ApplicationContextRunner()
        .withUserConfiguration(Application.class)
        .withConfiguration(
            AutoConfigurations.of(
                LarderAutoConfiguration.class,
                CodecAutoConfiguration.class,
                SnapshotAutoConfiguration.class))
        .withPropertyValues(
            "larder.snapshot.directory=" + directory, "larder.caches.counts.persistent=true");
  }

  private static Cache counts(ApplicationContext context) {
    return context.getBean(CacheManager.class).getCache("counts");
  }
}
