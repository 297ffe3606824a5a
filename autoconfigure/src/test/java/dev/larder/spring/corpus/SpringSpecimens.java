package dev.larder.spring.corpus;

import static dev.larder.spring.corpus.Shelf.filled;
import static dev.larder.spring.corpus.Shelf.with;
import static dev.larder.spring.corpus.Shelf.words;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.DayOfWeek;
import java.util.Collections;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.springframework.cache.interceptor.SimpleKey;
import org.springframework.core.io.ByteArrayResource;
import org.springframework.data.domain.Limit;
import org.springframework.data.domain.PageImpl;
import org.springframework.data.domain.PageRequest;
import org.springframework.data.domain.Pageable;
import org.springframework.data.domain.Range;
import org.springframework.data.domain.ScrollPosition;
import org.springframework.data.domain.SliceImpl;
import org.springframework.data.domain.Sort;
import org.springframework.data.domain.Window;
import org.springframework.data.geo.Point;
import org.springframework.data.projection.SpelAwareProxyProjectionFactory;
import org.springframework.data.util.Pair;
import org.springframework.http.ContentDisposition;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpMethod;
import org.springframework.http.HttpStatus;
import org.springframework.http.HttpStatusCode;
import org.springframework.http.MediaType;
import org.springframework.http.ProblemDetail;
import org.springframework.http.ResponseCookie;
import org.springframework.http.ResponseEntity;
import org.springframework.security.core.authority.SimpleGrantedAuthority;
import org.springframework.security.core.userdetails.User;
import org.springframework.util.LinkedCaseInsensitiveMap;
import org.springframework.util.LinkedMultiValueMap;
import org.springframework.util.unit.DataSize;
import org.springframework.web.util.UriComponentsBuilder;

/** Spring's types. It is public for the sake of the projection's proxy. */
public final class SpringSpecimens {

  /** What a repository method returns to select one column. */
  public interface TitleOnly {
    String getTitle();
  }

  private static final SpelAwareProxyProjectionFactory PROJECTIONS =
      new SpelAwareProxyProjectionFactory();

  private SpringSpecimens() {}

  static void framework(Shelf shelf) {
    shelf.add("SimpleKey", () -> new SimpleKey("a", 7L, DayOfWeek.MONDAY));
    shelf.add("JDBC row", () -> filled(new LinkedCaseInsensitiveMap<>(Locale.ROOT)));
    shelf.add(
        "unmodifiable JDBC row",
        () -> Collections.unmodifiableMap(filled(new LinkedCaseInsensitiveMap<>(Locale.ROOT))));
    shelf.add("LinkedMultiValueMap", () -> new LinkedMultiValueMap<>(Map.of("a", words())));
    shelf.add("HttpMethod.GET", () -> HttpMethod.GET);
    shelf.add("HttpMethod of its own", () -> HttpMethod.valueOf("PURGE"));
    shelf.add("HttpStatus", () -> HttpStatus.GONE);
    shelf.add("HttpStatusCode", () -> HttpStatusCode.valueOf(599));
    shelf.add("MediaType.APPLICATION_JSON", () -> MediaType.APPLICATION_JSON);
    shelf.add("MediaType", () -> new MediaType("text", "csv", UTF_8));
    shelf.add("HttpHeaders", () -> with(new HttpHeaders(), all -> all.add("ETag", "\"7\"")));
    shelf.add("ResponseEntity", () -> ResponseEntity.ok().eTag("7").body(words()));
    shelf.add("ProblemDetail", () -> ProblemDetail.forStatusAndDetail(HttpStatus.GONE, "Sold"));
    shelf.add("ContentDisposition", () -> ContentDisposition.attachment().filename("a").build());
    shelf.add("ResponseCookie", () -> ResponseCookie.from("a", "b").path("/").build());
    shelf.add("DataSize", () -> DataSize.ofMegabytes(3));
    shelf.add("ByteArrayResource", () -> new ByteArrayResource(new byte[] {1, 2}));
    shelf.add(
        "UriComponents",
        () -> UriComponentsBuilder.fromUriString("https://example.com/a?b=c").build());
    shelf.add("SimpleGrantedAuthority", () -> new SimpleGrantedAuthority("ROLE_USER"));
    shelf.add("User", () -> User.withUsername("ada").password("x").roles("B", "A").build());
  }

  static void data(Shelf shelf) {
    shelf.add("Sort", () -> Sort.by("title").descending());
    shelf.add("Sort.unsorted", Sort::unsorted);
    shelf.add("PageRequest", () -> PageRequest.of(2, 10));
    shelf.add("Pageable.unpaged", Pageable::unpaged);
    shelf.add("Page", () -> new PageImpl<>(words(), PageRequest.of(0, 3, Sort.by("a")), 9));
    shelf.add("Slice", () -> new SliceImpl<>(words(), PageRequest.of(0, 3), true));
    shelf.add("Limit", () -> Limit.of(5));
    shelf.add("Limit.unlimited", Limit::unlimited);
    shelf.add("Range", () -> Range.rightUnbounded(Range.Bound.inclusive(1)));
    shelf.add("ScrollPosition", () -> ScrollPosition.forward(Map.of("id", 7L)));
    shelf.add("Window", () -> Window.from(words(), ScrollPosition::offset));
    shelf.add("Point", () -> new Point(1.5, -2));
    shelf.add("Pair", () -> Pair.of("a", 1));
    shelf.add("projection", () -> titleOnly("Emma"));
  }

  /** Returns a projection as Spring Data makes it of a row. */
  public static TitleOnly titleOnly(String title) {
    return PROJECTIONS.createProjection(TitleOnly.class, new HashMap<>(Map.of("title", title)));
  }
}
