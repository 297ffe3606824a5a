package dev.larder.spring.internal.actuator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.larder.spring.internal.actuator.WebApp.Answer;
import dev.larder.spring.internal.actuator.WebApp.Client;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.cache.Cache;

/** Adds what the routes say about one key, and about parameters that they do not know. */
abstract class KeyRoutesContract extends WebRoutesContract {
  @Test
  void explainsAKeyWithoutChangingOrderOrStatistics() {
    Cache cache = fill("explained", "gone");
    cache.get(7L, () -> "seven");
    cache.put(8, "eight");
    cache.evict("gone");
    app.nanoTime().addAndGet(Duration.ofSeconds(70).toNanos());
    CompletableFuture<?> reload = cache.retrieve(7L, CompletableFuture::new);
    app.nanoTime().addAndGet(Duration.ofSeconds(5).toNanos());
    Object before = admin.get("larder/explained").at("$['entries','stats']");

    assertThat(admin.get("larder/explained?key=7").body())
        .contains(
            "\"type\":\"java.lang.Long\",\"present\":true,\"state\":\"stale\",\"origin\":\"load\"",
            "\"age\":\"PT1M15S\",\"value\":\"seven\"",
            "\"expiresIn\":\"PT-15S\",\"leases\":0,\"load\":{\"runningFor\":\"PT5S\"}");
    assertThat(admin.get("larder/explained?key=gone").all("$.matches[0].left.*"))
        .containsExactly("PT1M15S", "evicted");
    assertThat(admin.get("larder/explained?key=never").all("$.matches")).isEmpty();
    assertThat(admin.get("larder/explained").at("$['entries','stats']")).isEqualTo(before);
    assertThat(reload).isNotDone();
  }

  @Test
  void aRowsIdNamesItsKeyAloneEvenAfterItHasLeft() {
    fill("ids", "7", 7, 7L, List.of(7));

    for (Object id : admin.get("larder/ids").all("$.entries[*].id")) {
      String path = "larder/ids?key=" + encode((String) id);
      assertThat(admin.get(path).all("$.matches[*].id")).containsExactly(id);
      assertThat(admin.delete(path).at("$.removed")).isEqualTo(1);
      assertThat(app.as("guest").get(path).all("$.matches[*].left.cause"))
          .containsExactly("evicted");
    }
  }

  @Test
  void searchesTheShownTextAndPagesThroughTheMatches() {
    fill("searched", "Emma", "Dune", "Gemma", "Lemma");
    tag("searched", 1, "dilemma");

    assertThat(keys("searched?search=EMMA")).containsExactly("1", "Lemma", "Gemma", "Emma");
    assertThat(keys("searched?search=of%20d")).containsExactly("Dune");
    Answer page = admin.get("larder/searched?search=emma&order=coldest&offset=1&limit=1");
    assertThat(page.all("$.entries[*].key")).containsExactly("Gemma");
    assertThat(page.all("$.scan.*")).containsExactly(4, false, true);
    assertThat(admin.get("larder/searched?search=a&key=b").status()).isEqualTo(400);
  }

  @Test
  void noAnswerConfirmsAGuessAtAHiddenKey() {
    fill("guessed", "held", "left").evict("left");
    Client guest = app.as("guest");

    for (String right : List.of("held", "left")) {
      for (String query : List.of("larder/guessed?key=", "larder/guessed?search=")) {
        assertThat(guest.get(query + right)).isEqualTo(guest.get(query + "wrong"));
      }
      assertThat(guest.delete("larder/guessed?key=" + right))
          .isEqualTo(guest.delete("larder/guessed?key=wrong"));
    }
  }

  @Test
  void aMisspeltKeyOrTagDoesNotClearTheCache() {
    Cache cache = fill("slipped", 1, 2);

    Answer answer = admin.delete("larder/slipped?kye=1");
    assertThat(answer.status()).isEqualTo(400);
    assertThat(answer.at("$.error")).isEqualTo("Nothing was removed. Did you mean key?");
    assertThat(admin.delete("larder/slipped?tags=a").all("$.ignored")).containsExactly("tags");
    assertThat(cache.get(2)).isNotNull();

    assertThat(admin.delete("larder/slipped?_=1").status()).isEqualTo(200);
    assertThat(cache.get(2)).isNull();
  }

  @Test
  void namesTheParametersAndFieldsThatItIgnores() {
    fill("lenient", 1);

    Answer resized = admin.post("larder/lenient", "{\"maxWeight\": 5, \"ttl\": \"1m\"}");
    assertThat(resized.all("$.ignored")).containsExactly("ttl");
    assertThat(resized.at("$.maxWeight")).isEqualTo(5);
    assertThat(admin.get("larder?b&a=1").all("$.ignored")).containsExactly("a", "b");
    assertThat(admin.get("larder/unknown?limt=1").all("$.ignored")).containsExactly("limt");
    assertThat(admin.delete("larder/lenient?key=2&user").all("$.ignored")).containsExactly("user");
    assertThat(admin.get("larder/lenient?limit=1").body()).doesNotContain("ignored");
  }

  @Test
  @ExtendWith(OutputCaptureExtension.class)
  void theLoggersEndpointTurnsACachesLogOn(CapturedOutput output) {
    Cache cache = fill("logged", 1, 2);
    String logger = "loggers/" + admin.get("larder/logged").at("$.logger");
    List<Object> ids = admin.get("larder/logged").all("$.entries[*].id");

    cache.evict(2);
    admin.post(logger, "{\"configuredLevel\": \"DEBUG\"}");
    cache.evict(1);

    await()
        .atMost(Duration.ofMinutes(1))
        .until(() -> output.getAll().contains("removed " + ids.get(1)));
    admin.post(logger, "{}");
    assertThat(output.getAll()).doesNotContain((String) ids.get(0));
  }
}
