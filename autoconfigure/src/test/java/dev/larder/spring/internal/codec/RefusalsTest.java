package dev.larder.spring.internal.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.larder.snapshot.Codec;
import dev.larder.spring.StandIn;
import dev.larder.spring.corpus.Corpus;
import dev.larder.spring.corpus.Likeness;
import dev.larder.spring.corpus.Specimen;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.cache.interceptor.SimpleKey;
import org.springframework.http.ResponseEntity;

/** A refusal names a type that the application knows, and doing as it says works the first time. */
class RefusalsTest {

  private static final Pattern PACKAGES = Pattern.compile("Add (.*) to " + AllowList.PROPERTY);
  private static final Pattern STAND_IN =
      Pattern.compile("StandIn bean for (?:\\S+ or for )?(\\S+)\\.");

  /** The application's own package, which needs no setting. */
  private static final String OWN = Corpus.class.getPackageName();

  record Report(String title, Attachment attachment) {}

  record Attachment(Path file) {}

  static Stream<Specimen> refusedWithoutASetting() {
    return Corpus.withOwnTypes().stream()
        .filter(specimen -> !specimen.name().equals("Own lambda as a comparator"))
        .filter(specimen -> refusal(codec(List.of(OWN)), specimen.create()) != null);
  }

  @ParameterizedTest
  @MethodSource("refusedWithoutASetting")
  void oneRoundOfDoingAsTheMessageSaysIsEnough(Specimen specimen) throws Exception {
    String message = refusal(codec(List.of(OWN)), specimen.create());
    Matcher packages = PACKAGES.matcher(message);
    Matcher standIn = STAND_IN.matcher(message);

    assertThat(message).doesNotContain("$Proxy", "$$", "Lambda");
    if (packages.find()) {
      Codec allowing = codec(List.of((OWN + ", " + packages.group(1)).split(", ")));
      Object copy = allowing.decode(allowing.encode(specimen.create()));
      assertThat(Likeness.difference(specimen, copy)).isEmpty();
    } else {
      assertThat(standIn.find()).as(message).isTrue();
      Codec taught = codec(List.of(OWN), byNumber(Class.forName(standIn.group(1))));
      assertThat(taught.decode(taught.encode(specimen.create()))).isNotNull();
    }
  }

  @Test
  void oneMessageNamesEveryMissingPackage() {
    assertThat(refusal(codec(List.of()), ResponseEntity.ok(Corpus.create("Spring User"))))
        .contains(
            "Add org.springframework.http, org.springframework.security.core.authority,"
                + " org.springframework.security.core.userdetails, org.springframework.util to");
  }

  @ParameterizedTest
  @ValueSource(strings = {"emptyList", "emptyMap", "Pair", "buildList", "buildMap", "Unit"})
  void kotlinsStandardTypesNeedNoSetting(String name) {
    assertThat(refusal(codec(List.of()), Corpus.create("Kotlin " + name))).isNull();
  }

  @Test
  void aProjectionAndAWindowAreCalledByTheirInterfaces() {
    Codec codec = codec(Corpus.PACKAGES);

    assertThat(refusal(codec, Corpus.create("Spring projection")))
        .startsWith("dev.larder.spring.corpus.SpringSpecimens$TitleOnly is a proxy.");
    assertThat(refusal(codec, Corpus.create("Spring Window")))
        .contains("StandIn bean for org.springframework.data.domain.Window.");
  }

  @Test
  void aPartIsNamedWithItsFieldAndAStandInForEitherEndHelps() {
    Report report = new Report("secret", new Attachment(Path.of("secret")));
    List<String> own = List.of(getClass().getPackageName());

    assertThat(refusal(codec(own), report))
        .contains(
            "StandIn bean for java.nio.file.Path or for " + Report.class.getName(),
            "the field file of " + Attachment.class.getName())
        .doesNotContain("secret");
    assertThat(refusal(codec(own, byNumber(Path.class)), report)).isNull();
    assertThat(refusal(codec(own, byNumber(Report.class)), report)).isNull();
  }

  @Test
  @ExtendWith(OutputCaptureExtension.class)
  void aKeyThatNoOtherWouldEqualIsNeitherWrittenNorRead(CapturedOutput log) throws Exception {
    CheckedCodec codec = new CheckedCodec(codec(List.of()));
    SimpleKey key = new SimpleKey("secret", new Object());

    assertThat(codec.encodeKey(key)).isNull();
    assertThat(codec.encodeKey(key)).isNull();
    assertThat(codec.decodeKey(codec.encode(key))).isNull();
    assertThat(log.getAll())
        .containsOnlyOnce("written: " + SimpleKey.class.getName() + " is a key that does not come")
        .doesNotContain("secret");
  }

  /** Returns a stand-in that suits any type, as it leaves the objects in this JVM. */
  private static <T> StandIn<T, Integer> byNumber(Class<T> type) {
    List<T> kept = new ArrayList<>();
    return StandIn.of(type, object -> kept.add(object) ? kept.size() - 1 : -1, kept::get);
  }

  private static String refusal(Codec codec, Object object) {
    Throwable failure = catchThrowable(() -> codec.encode(object));
    return failure == null ? null : ((Refusal) failure).getMessage();
  }

  private static Codec codec(List<String> packages, StandIn<?, ?>... standIns) {
    return new DefaultCodec(RefusalsTest.class.getClassLoader(), packages, List.of(standIns));
  }
}
