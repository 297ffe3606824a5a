package dev.larder.spring.internal.codec.shop;

import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;

/** An application's types. The fixtures name them, so they must neither move nor change. */
public final class Shop {

  private Shop() {}

  public enum Status {
    OPEN,
    SHIPPED {
      @Override
      public String toString() {
        return "on its way";
      }
    }
  }

  public sealed interface Payment {}

  public record Card(String holder) implements Payment {}

  public record Cash() implements Payment {}

  public record Line(String title, int quantity, BigDecimal price) {}

  public record Order(
      UUID id,
      Status status,
      Instant placed,
      List<Line> lines,
      Map<Long, Payment> payments,
      Optional<Customer> customer) {}

  public record Primitives(boolean z, byte b, char c, short s, int i, long j, float f, double d) {}

  abstract static class Party {

    private final long id;

    Party(long id) {
      this.id = id;
    }

    long id() {
      return id;
    }
  }

  /** Final fields, an inherited one, and no constructor without parameters. */
  public static final class Customer extends Party {

    private final String name;

    public Customer(long id, String name) {
      super(id);
      this.name = name;
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Customer that && id() == that.id() && name.equals(that.name);
    }

    @Override
    public int hashCode() {
      return name.hashCode();
    }
  }
}
