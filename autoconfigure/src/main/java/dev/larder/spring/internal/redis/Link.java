package dev.larder.spring.internal.redis;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** The two things that we ask of a Redis client. No method blocks. */
interface Link {

  /** Runs a script. Its reply holds byte arrays and longs. */
  CompletableFuture<List<Object>> run(Script script, byte[][] keys, byte[][] arguments);

  /**
   * Reads the messages after an id. With a wait that is not zero it uses a connection of its own,
   * on which Redis holds the answer at most that long for a first message.
   */
  CompletableFuture<List<Message>> read(byte[] stream, String after, int count, Duration wait);

  /** Gives up the connections. What was not answered is not sent again. */
  CompletableFuture<?> close();

  /** Opens links. */
  interface Source {

    /**
     * Connects, waiting about this long for each answer. The link may tell of its loss before any
     * command fails.
     */
    Link open(Duration patience, Consumer<Throwable> onLoss);

    /** Gives up what is kept between links. A later link makes it anew. */
    void release();
  }
}
