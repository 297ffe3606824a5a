package dev.larder.spring.internal.snapshot;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class SharedDirectoryTest extends SnapshotScenario {

  @Test
  void aSecondProcessRestoresButSavesOnlyOnceTheFirstHasGone() throws IOException {
    Instance first = startWarm("a", "evicted");
    first.books().remove("evicted");
    byte[] before = Files.readAllBytes(snapshot());

    Instance second = start().put("b");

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
    Instance first = startWarm("a", "evicted");
    Instance second = start();
    second.books().remove("evicted");
    first.stop();

    assertThat(keysAfterKilling(second)).containsExactly("a");
  }

  @Test
  void theSaverDropsWhatAnEndedProcessChangedBeforeItDeletesTheLog() throws IOException {
    Instance first = startWarm("a", "evicted");
    Instance second = start();
    second.books().remove("evicted");
    second.close();

    first.snapshots.saveChanged();

    assertThat(keysAfterKilling(first)).containsExactly("a");
    assertThat(files(".log")).isEmpty();
  }

  @Test
  void aSuccessorDropsWhatTheKilledSaverChangedAfterItsRestore() {
    Instance first = startWarm("a");
    Instance second = start();
    first.books().clear();
    first.close();

    assertThat(second.save()).isTrue();

    assertThat(keysAfterKilling(second)).isEmpty();
  }

  @Test
  void aLogThatTheRestoreHasTakenIntoAccountCostsNoFreshValue() {
    Instance first = startWarm("a");
    first.books().remove("a");
    first.close();
    Instance second = start();
    second.books().get("a", key -> "fresh");

    second.stop();

    assertThat(start().books().peek("a")).isEqualTo("fresh");
  }

  @Test
  void aLogThatWasDeletedUnderItsProcessIsReplacedByOneThatMeansCold() throws IOException {
    Instance first = startWarm("a");
    Instance second = start();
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
    Instance first = startWarm("a");
    Instance second = start();
    first.stop();
    byte[] newer = Files.readAllBytes(snapshot());
    newer[8] = 2;
    Files.write(snapshot(), newer);

    assertThat(second.save()).isTrue();

    assertThat(files(".unreadable").get(0)).hasBinaryContent(newer);
  }
}
