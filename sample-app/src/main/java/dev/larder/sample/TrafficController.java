package dev.larder.sample;

import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ResponseStatusException;

/** Starts and stops the simulated readers. */
@RestController
@RequestMapping("/traffic")
class TrafficController {
  private static final int MAX_SECONDS = 3600;

  private final Traffic traffic;

  TrafficController(Traffic traffic) {
    this.traffic = traffic;
  }

  @PostMapping
  Map<String, Instant> start(@RequestParam(defaultValue = "120") int seconds) {
    if (seconds < 1 || seconds > MAX_SECONDS) {
      throw new ResponseStatusException(
          HttpStatus.BAD_REQUEST, "seconds must be from 1 to " + MAX_SECONDS);
    }
    return Map.of("until", traffic.start(Duration.ofSeconds(seconds)));
  }

  @DeleteMapping
  @ResponseStatus(HttpStatus.NO_CONTENT)
  void stop() {
    traffic.stop();
  }
}
