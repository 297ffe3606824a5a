package dev.larder.compatibility;

import static dev.larder.compatibility.Checks.check;

import java.util.UUID;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.stereotype.Service;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** WebFlux with Actuator and reactive methods, and no servlet API or transactions. */
@SpringBootApplication
@EnableCaching
class Application {

  @Service
  static class Tokens {
    @Cacheable(cacheNames = "token", sync = true)
    public Mono<UUID> one() {
      return Mono.fromSupplier(UUID::randomUUID);
    }

    @Cacheable("tokens")
    public Flux<UUID> several() {
      return Flux.range(0, 3).map(i -> UUID.randomUUID());
    }
  }

  public static void main(String[] args) throws Exception {
    try (ConfigurableApplicationContext context = SpringApplication.run(Application.class, args)) {
      Checks.cachesWithLarder(context);
      new ActuatorChecks(context).run();

      Tokens tokens = context.getBean(Tokens.class);
      check(tokens.one().block().equals(tokens.one().block()), "a Mono is cached");
      check(tokens.several().blockLast().equals(tokens.several().blockLast()), "a Flux is cached");
    }
  }
}
