package dev.larder.sample;

import dev.larder.Lease;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.PutMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ResponseStatusException;

/** The catalogue over HTTP. */
@RestController
@RequestMapping("/books")
class BookController {
  private static final int MAX_TEXT = 200;
  private static final int MAX_IDS = 100;

  private final Catalogue catalogue;
  private final Covers covers;

  BookController(Catalogue catalogue, Covers covers) {
    this.catalogue = catalogue;
    this.covers = covers;
  }

  @GetMapping("/{id}")
  Book find(@PathVariable long id) {
    return catalogue.find(id).orElseThrow(() -> new NoSuchBookException(id));
  }

  @GetMapping(params = "ids")
  List<Book> findAll(@RequestParam List<Long> ids) {
    return catalogue.findAll(checked(ids));
  }

  @GetMapping
  List<Book> search(@RequestParam(defaultValue = "") String q) {
    return catalogue.search(q);
  }

  @GetMapping(path = "/{id}/citation", produces = MediaType.TEXT_PLAIN_VALUE)
  String cite(@PathVariable long id) {
    return catalogue.cite(id).orElseThrow(() -> new NoSuchBookException(id)) + "\n";
  }

  @GetMapping("/{id}/cover")
  void cover(@PathVariable long id, HttpServletResponse response) throws IOException {
    // However slowly the client reads, and whatever is evicted meanwhile, the file stays.
    try (Lease<Path> cover = covers.lease(id)) {
      Path file = cover.get();
      response.setContentType("image/svg+xml");
      response.setContentLengthLong(Files.size(file));
      Files.copy(file, response.getOutputStream());
    }
  }

  @PutMapping("/{id}")
  Book save(@PathVariable long id, @RequestBody Draft draft) {
    return catalogue.save(
        new Book(id, text("title", draft.title()), text("author", draft.author()), draft.year()));
  }

  @DeleteMapping("/{id}")
  @ResponseStatus(HttpStatus.NO_CONTENT)
  void delete(@PathVariable long id) {
    if (!catalogue.delete(id)) {
      throw new NoSuchBookException(id);
    }
  }

  @DeleteMapping
  int deleteAll(@RequestParam List<Long> ids) {
    return catalogue.deleteAll(checked(ids));
  }

  @PostMapping("/rename-author")
  List<Long> renameAuthor(@RequestParam String from, @RequestParam String to) {
    return catalogue.renameAuthor(text("from", from), text("to", to));
  }

  private static List<Long> checked(List<Long> ids) {
    if (ids.isEmpty() || ids.size() > MAX_IDS || ids.contains(null)) {
      throw new ResponseStatusException(
          HttpStatus.BAD_REQUEST, "ids must be 1 to " + MAX_IDS + " numbers");
    }
    return ids;
  }

  private static String text(String field, @Nullable String text) {
    if (text == null || text.isBlank() || text.length() > MAX_TEXT) {
      throw new ResponseStatusException(
          HttpStatus.BAD_REQUEST, field + " must have 1 to " + MAX_TEXT + " characters");
    }
    return text;
  }

  record Draft(@Nullable String title, @Nullable String author, int year) {}
}
