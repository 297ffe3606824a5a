package dev.larder.sample;

import java.util.Locale;
import java.util.Random;
import org.springframework.web.util.HtmlUtils;

/** Draws covers, which differ in size. */
final class CoverArt {

  private CoverArt() {}

  static String svg(Book book) {
    Random random = new Random(book.id());
    StringBuilder dots = new StringBuilder();
    for (int left = 50 + random.nextInt(300); left > 0; left--) {
      dots.append("<circle cx='").append(random.nextInt(400));
      dots.append("' cy='").append(random.nextInt(440));
      dots.append("' r='").append(2 + random.nextInt(24)).append("'/>");
    }
    return String.format(
        Locale.ROOT,
        """
        <svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 400 600'>
        <rect width='400' height='600' fill='hsl(%d 45%% 30%%)'/>
        <g fill='white' fill-opacity='0.12'>%s</g>
        <g fill='white' font-family='serif' text-anchor='middle'>
        <text x='200' y='520' font-size='24'>%s</text>
        <text x='200' y='555' font-size='16'>%s</text>
        </g></svg>
        """,
        random.nextInt(360),
        dots,
        xml(book.title()),
        xml(book.author()));
  }

  private static String xml(String text) {
    return HtmlUtils.htmlEscape(text.replaceAll("[\\p{Cc}\\p{Cs}]", " "), "UTF-8");
  }
}
