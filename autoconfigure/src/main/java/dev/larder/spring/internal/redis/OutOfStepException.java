package dev.larder.spring.internal.redis;

/**
 * The server's stream does not go on from what this instance knows. That ends the session, since
 * its connections may lead to different servers. The next one's first heartbeat repairs the loss.
 */
final class OutOfStepException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  OutOfStepException() {
    super("The stream does not go on from the last known change");
  }
}
