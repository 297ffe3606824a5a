package dev.larder.sample;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.fail;
import static org.junit.jupiter.api.Assumptions.abort;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.assertj.core.api.Assertions;
import org.awaitility.Awaitility;
import org.awaitility.core.ThrowingRunnable;
import org.openqa.selenium.By;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.Point;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.interactions.Actions;

/**
 * Headless Chromium, whose pages' clock moves only when told to. Both it and its driver come from
 * the PATH, so Selenium downloads nothing.
 */
final class Browser implements AutoCloseable {
  private static final Duration REFRESH = Duration.ofSeconds(2);
  private static final Duration TYPING_REST = Duration.ofMillis(250);

  final ChromeDriver driver;

  private Browser(File browser, File driverFile) {
    ChromeOptions options = new ChromeOptions().setBinary(browser);
    options.addArguments(
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
    if (System.getProperty("user.name").equals("root")) {
      options.addArguments("--no-sandbox");
    }
    ChromeDriverService service =
        new ChromeDriverService.Builder()
            .usingDriverExecutable(driverFile)
            .withTimeout(Duration.ofMinutes(2))
            .build();
    driver = new ChromeDriver(service, options);
    String clock = Assertions.contentOf(Browser.class.getResource("/clock.js"), UTF_8);
    driver.executeCdpCommand("Page.addScriptToEvaluateOnNewDocument", Map.of("source", clock));
  }

  /** Starts the browser. Without one the tests are skipped, unless they are required. */
  static Browser start() {
    Optional<File> browser = onPath("chromium", "chromium-browser", "google-chrome");
    Optional<File> driver = onPath("chromedriver");
    if (browser.isPresent() && driver.isPresent()) {
      return new Browser(browser.get(), driver.get());
    }
    String missing = "The dashboard's tests need chromium and chromedriver on the PATH.";
    if (Boolean.getBoolean("larder.browser.required")) {
      return fail(missing);
    }
    System.err.println(missing + " Skipping them.");
    return abort(missing);
  }

  /** Loads the page afresh, even if only its fragment differs. */
  void open(String url) {
    driver.get("about:blank");
    driver.get(url);
  }

  void emulateDesktop() {
    emulate(1280, 1000, "light", false);
    pointAway();
  }

  void emulatePhone() {
    emulate(360, 740, "dark", true);
  }

  private void emulate(int width, int height, String colorScheme, boolean touch) {
    driver.executeCdpCommand(
        "Emulation.setDeviceMetricsOverride",
        Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", false));
    driver.executeCdpCommand("Emulation.setTouchEmulationEnabled", Map.of("enabled", touch));
    driver.executeCdpCommand(
        "Emulation.setEmulatedMedia",
        Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", colorScheme))));
  }

  /** Moves the page's clock in one leap, and runs the timers that are then due. */
  void pass(Duration time) {
    evaluate("testClock.pass(" + time.toMillis() + ")");
  }

  /** Lets the dashboard refresh once. It is at rest when it has set the timer for the next time. */
  void tick() {
    String atRest = "testClock.hasTimerOf(" + REFRESH.toMillis() + ")";
    eventually(() -> assertThat(evaluate(atRest)).isEqualTo(true));
    pass(REFRESH);
    eventually(() -> assertThat(evaluate(atRest)).isEqualTo(true));
  }

  /** Returns the text of each visible match, all read at one moment. */
  List<String> texts(String selector) {
    String script =
        """
        return [...document.querySelectorAll(arguments[0])]
          .filter(node => node.checkVisibility()).map(node => node.innerText)""";
    return ((List<?>) driver.executeScript(script, selector))
        .stream().map(String::valueOf).toList();
  }

  String text(String selector) {
    return String.join("\n", texts(selector));
  }

  Object evaluate(String expression) {
    return driver.executeScript("return " + expression);
  }

  void click(String selector) {
    eventually(
        () -> {
          // The driver's own scrolling can leave it under the top bar.
          String script =
              """
              const node = document.querySelector(arguments[0]);
              node.scrollIntoView({block: 'nearest'});
              return node""";
          ((WebElement) driver.executeScript(script, selector)).click();
        });
  }

  /** Scrolls an element to the middle of the window, and returns where its centre then is. */
  Point centreOf(String selector) {
    String script =
        """
        const node = document.querySelector(arguments[0]);
        node.scrollIntoView({block: 'center'});
        const {x, y, width, height} = node.getBoundingClientRect();
        return [x + width / 2, y + height / 2]""";
    List<?> centre = (List<?>) driver.executeScript(script, selector);
    return new Point(((Number) centre.get(0)).intValue(), ((Number) centre.get(1)).intValue());
  }

  boolean isInView(String selector) {
    String script =
        """
        const {top, bottom, height} = document.querySelector(arguments[0]).getBoundingClientRect();
        return height > 0 && top >= 0 && bottom <= innerHeight""";
    return (boolean) driver.executeScript(script, selector);
  }

  /** Clicks whatever is at the point, as the first or the second click of a series. */
  void clickAt(Point point, int count) {
    for (String type : List.of("mousePressed", "mouseReleased")) {
      driver.executeCdpCommand(
          "Input.dispatchMouseEvent",
          Map.of("type", type, "x", point.x, "y", point.y, "button", "left", "clickCount", count));
    }
  }

  void tapAt(Point point) {
    List<?> finger = List.of(Map.of("x", point.x, "y", point.y));
    driver.executeCdpCommand(
        "Input.dispatchTouchEvent", Map.of("type", "touchStart", "touchPoints", finger));
    driver.executeCdpCommand(
        "Input.dispatchTouchEvent", Map.of("type", "touchEnd", "touchPoints", List.of()));
  }

  void pointAway() {
    driver.executeCdpCommand(
        "Input.dispatchMouseEvent", Map.of("type", "mouseMoved", "x", 1, "y", 1));
  }

  /** Types at the end of a field, and then rests. */
  void type(String selector, String text) {
    eventually(() -> driver.findElement(By.cssSelector(selector)).sendKeys(text));
    pass(TYPING_REST);
  }

  /** Follows a link into a new tab, does the steps there, and comes back. */
  void inTabOpenedBy(String link, Runnable steps) {
    String own = driver.getWindowHandle();
    click(link);
    eventually(() -> assertThat(driver.getWindowHandles()).hasSize(2));
    driver.getWindowHandles().stream()
        .filter(tab -> !tab.equals(own))
        .forEach(driver.switchTo()::window);
    try {
      steps.run();
    } finally {
      driver.close();
      driver.switchTo().window(own);
    }
  }

  void press(CharSequence... keys) {
    new Actions(driver).sendKeys(keys).perform();
  }

  /** Waits until the page shows all of these texts in what the selector matches. */
  void shows(String selector, String... texts) {
    eventually(() -> assertThat(text(selector)).contains(texts));
  }

  /** Waits until what the selector matches has this text and no other. */
  void showsOnly(String selector, String text) {
    eventually(() -> assertThat(text(selector)).isEqualTo(text));
  }

  /** Lets the dashboard refresh until it shows these texts. */
  void comesToShow(String selector, String... texts) {
    eventually(
        () -> {
          tick();
          assertThat(text(selector)).contains(texts);
        });
  }

  void eventually(ThrowingRunnable assertion) {
    Awaitility.await()
        .atMost(Duration.ofMinutes(1))
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(20))
        .pollInSameThread()
        .ignoreExceptions()
        .untilAsserted(assertion);
  }

  /** Saves a picture of the page under target/screenshots. */
  void screenshot(String name) {
    try {
      Path folder = Files.createDirectories(Path.of("target", "screenshots"));
      Files.write(folder.resolve(name + ".png"), driver.getScreenshotAs(OutputType.BYTES));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    driver.quit();
  }

  private static Optional<File> onPath(String... names) {
    return Stream.of(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator))
        .flatMap(folder -> Stream.of(names).map(name -> new File(folder, name)))
        .filter(file -> file.isFile() && file.canExecute())
        .findFirst();
  }
}
