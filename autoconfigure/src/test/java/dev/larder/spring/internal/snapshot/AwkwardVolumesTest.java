package dev.larder.spring.internal.snapshot;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

/** Volumes that lack something which a local disk has. All are simulated. */
@ExtendWith(OutputCaptureExtension.class)
class AwkwardVolumesTest extends SnapshotScenario {
  @TempDir Path hosts;
  private Instant stamp = Instant.now().plus(Duration.ofDays(1));

  @Test
  void savesSucceedWhereADirectoryCannotBeSyncedAndThatIsToldOnce(CapturedOutput log) {
    hook(
        (step, file) -> {
          if (step.equals("syncDirectory")) {
            throw new IOException("Invalid argument");
          }
        });
    AppRun run = startWarm("a");
    run.books().clear();
    int earlier = log.getAll().length();

    assertThat(run.put("b").save()).isTrue();
    assertThat(run.save()).isTrue();

    assertThat(run.problem()).contains("refuses to sync the directory", "Invalid argument");
    assertThat(log.getAll().substring(earlier)).containsOnlyOnce("refuses to sync");
    assertThat(keysAfterKilling(run)).containsExactly("b");
  }

  @Test
  void aRenameThatAScannerHoldsUpIsTriedAgainButNotForEver() {
    AtomicInteger refusals = new AtomicInteger(3);
    hook(
        (step, file) -> {
          if (step.equals("rename") && file.equals(snapshot()) && refusals.getAndDecrement() > 0) {
            throw new FileSystemException(file.toString(), null, "In use by another process");
          }
        });
    AppRun run = start().put("a");

    assertThat(run.save()).isTrue();
    assertThat(run.status()).containsEntry("failures", 0L);

    refusals.set(1000);
    assertThat(run.put("b").save()).isFalse();
    assertThat(run.problem()).contains("In use by another process");
    assertThat(keysAfterKilling(run)).containsExactly("a");
  }

  @Test
  void anotherUserStartsColdAndSaves() throws IOException {
    startWarm("a", "b").put("a").close();
    Set<Path> anotherUsers = new HashSet<>(files(""));
    hook(
        (step, file) -> {
          if (step.equals("delete") || step.equals("renamed")) {
            anotherUsers.remove(file);
          } else if (step.matches("open.*|lock|isLocked") && anotherUsers.contains(file)) {
            throw new AccessDeniedException(file.toString());
          }
        });

    AppRun run = start();
    assertThat(run.books().keys()).isEmpty();
    assertThat(run.problem())
        .contains("starts cold", "AccessDeniedException", "another user's")
        .doesNotContain("Another process holds");

    assertThat(run.put("c").save()).isTrue();
    assertThat(keysAfterKilling(run)).containsExactly("c");
  }

  @Test
  void withLocalLocksALiveLogIsNotDeleted() throws IOException {
    start().put("a", "early", "late").stop();
    AppRun first = startOnHost("first");
    AppRun second = startOnHost("second");
    second.books().remove("early");

    for (int i = 0; i < 5; i++) {
      passWithHeartbeats(Duration.ofSeconds(5), first, second);
      first.save();
    }
    second.books().remove("late");
    second.close();

    assertThat(keysAfterKilling(first)).containsExactly("a");
  }

  @Test
  void withLocalLocksOneOfTheTwoSavesAndBothSayWhy() throws IOException {
    AppRun first = startOnHost("first");
    AppRun second = startOnHost("second");

    passWithHeartbeats(Duration.ofSeconds(1), first, second);
    passWithHeartbeats(Duration.ofSeconds(1), first, second);

    assertThat(List.of(first.save(), second.save())).containsExactlyInAnyOrder(true, false);
    assertThat(List.of(first.problem(), second.problem()))
        .allSatisfy(problem -> assertThat(problem).contains("locks do not reach other hosts"));
  }

  @Test
  void aKilledProcessesLogGoesOnlyOnceItsHeartbeatHasStoppedToo() throws IOException {
    AppRun killed = startWarm("a", "evicted");
    killed.books().remove("evicted");
    Path log = files(".log").get(0);
    Path processFile = files(".process").get(0);
    killed.close();
    Files.write(processFile, new byte[Peers.SAVER_LENGTH]);

    AppRun next = start();
    next.save();
    assertThat(log).exists();

    advance(Peers.MAX_SILENCE);
    next.save();
    assertThat(log).doesNotExist();
    assertThat(processFile).doesNotExist();
    assertThat(keysAfterKilling(next)).containsExactly("a");
  }

  /** Stamps the heartbeats, as two within one tick of the volume's clock would look alike. */
  private void passWithHeartbeats(Duration time, AppRun... runs) throws IOException {
    advance(time);
    stamp = stamp.plus(time);
    for (AppRun run : runs) {
      for (Path file : files(".process")) {
        Files.setLastModifiedTime(file, FileTime.from(stamp));
      }
      run.watch();
    }
  }

  /** Starts a process that sees no lock of any other, as on NFS with {@code nolock}. */
  private AppRun startOnHost(String name) {
    volume =
        new Volume() {
          @Override
          LockFile tryLock(Path file) throws IOException {
            return super.tryLock(file.endsWith("larder.lock") ? hosts.resolve(name) : file);
          }

          @Override
          boolean isLocked(Path file) {
            return false;
          }
        };
    return start();
  }

  private void hook(HookedVolume.StepHook hook) {
    HookedVolume hooked = new HookedVolume();
    hooked.hook = hook;
    volume = hooked;
  }
}
