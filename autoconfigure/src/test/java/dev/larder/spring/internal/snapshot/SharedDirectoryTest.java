package dev.larder.spring.internal.snapshot;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class SharedDirectoryTest extends SnapshotScenario {

  @Test
  void aSecondProcessRestoresButSavesOnlyOnceTheFirstHasGone() throws IOException {
    AppRun first = startWarm("a", "evicted");
    first.books().remove("evicted");
    byte[] before = Files.readAllBytes(snapshot());

    AppRun second = start().put("b");

    assertThat(second.books().keys()).containsExactly("b", "a");
    assertThat(second.save()).isFalse();
    assertThat(second.problem())
        .contains("Another application context in this JVM", "${random.uuid}");
    assertThat(snapshot()).hasBinaryContent(before);

    first.stop();
    second.snapshots.saveChanged();
    assertThat(second.problem()).isNull();
    assertThat(keysAfterKilling(second)).containsExactly("b", "a");
  }

  @Test
  void theSecondsChangeOutlivesTheFirstsLastSave() {
    AppRun first = startWarm("a", "evicted");
    AppRun second = start();
    second.books().remove("evicted");
    first.stop();

    assertThat(keysAfterKilling(second)).containsExactly("a");
  }

  @Test
  void theSaverDropsWhatAnEndedProcessChangedBeforeItDeletesTheLog() throws IOException {
    AppRun first = startWarm("a", "evicted");
    AppRun second = start();
    second.books().remove("evicted");
    second.close();

    first.snapshots.saveChanged();

    assertThat(keysAfterKilling(first)).containsExactly("a");
    assertThat(files(".log")).isEmpty();
  }

  @Test
  void aSuccessorDropsWhatTheKilledSaverChangedAfterItsRestore() {
    AppRun first = startWarm("a");
    AppRun second = start();
    first.books().clear();
    first.close();

    assertThat(second.save()).isTrue();

    assertThat(keysAfterKilling(second)).isEmpty();
  }

  @Test
  void aLogThatTheRestoreHasTakenIntoAccountCostsNoFreshValue() {
    AppRun first = startWarm("a");
    first.books().remove("a");
    first.close();
    AppRun second = start();
    second.books().get("a", key -> "fresh");

    second.stop();

    assertThat(start().books().peek("a")).isEqualTo("fresh");
  }

  @Test
  void aLogThatWasDeletedUnderItsProcessIsReplacedByOneThatMeansCold() throws IOException {
    AppRun first = startWarm("a");
    AppRun second = start();
    for (Path log : files(".log")) {
      Files.delete(log);
    }
    second.books().remove("a");
    second.snapshots.saveChanged();
    first.stop();

    assertThat(keysAfterKilling(second)).isEmpty();
  }

  @Test
  void aNewerFileThatTheFirstLeftIsSetAsideByItsSuccessor() throws IOException {
    AppRun first = startWarm("a");
    AppRun second = start();
    first.stop();
    byte[] newer = Files.readAllBytes(snapshot());
    newer[8] = 3;
    Files.write(snapshot(), newer);

    assertThat(second.save()).isTrue();

    assertThat(files(".unreadable").get(0)).hasBinaryContent(newer);
  }
}
