package dev.larder.sample;

import org.springframework.http.HttpStatus;
import org.springframework.web.server.ResponseStatusException;

/** Answers 404. */
final class NoSuchBookException extends ResponseStatusException {

  NoSuchBookException(long id) {
    super(HttpStatus.NOT_FOUND, "There is no book " + id);
  }
}
