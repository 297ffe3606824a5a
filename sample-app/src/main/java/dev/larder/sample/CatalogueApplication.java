package dev.larder.sample;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.cache.annotation.EnableCaching;

/** Starts the catalogue. */
@SpringBootApplication
@EnableCaching
public class CatalogueApplication {

  static {
    // In the cluster profile H2 serves the other instances, by default on every interface.
    System.setProperty("h2.bindAddress", "127.0.0.1");
  }

  public static void main(String[] args) {
    SpringApplication.run(CatalogueApplication.class, args);
  }
}
