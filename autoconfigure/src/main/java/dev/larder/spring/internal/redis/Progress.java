package dev.larder.spring.internal.redis;

/**
 * The messages that this instance knows Redis to have had: the last that it applied and the last
 * that it sent. Every heartbeat, change and lookup takes both along, and a server that has lost
 * either is not trusted with it. Both are needed: in a failover they can come from two servers.
 */
final class Progress {
  private volatile Known known = new Known(Position.NONE, Position.NONE);

  Known known() {
    return known;
  }

  synchronized void read(Position position) {
    known = new Known(position, known.sent);
  }

  synchronized void sent(Position position) {
    known = new Known(known.read, position);
  }

  /**
   * Skips to the newest message. The last one sent is forgotten only if the heartbeat checked it.
   */
  synchronized void startOver(Position head, Known checked) {
    known = new Known(head, known.sent.equals(checked.sent) ? Position.NONE : known.sent);
  }

  /** Both positions at one moment. */
  record Known(Position read, Position sent) {}
}
