package dev.larder.sample;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** One address on loopback, behind which an application can stop, freeze or be replaced at once. */
final class Gateway implements AutoCloseable {
  /** The requests other than reads that have arrived, whether or not they were passed on. */
  final List<String> writes = new CopyOnWriteArrayList<>();

  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final HttpServer server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
  private volatile CompletableFuture<Instance> target = new CompletableFuture<>();

  Gateway(Instance app) throws IOException {
    serve(app);
    server.setExecutor(threads);
    server.createContext("/", this::forward);
    server.start();
  }

  String url(String path) {
    return "http://127.0.0.1:" + server.getAddress().getPort() + path;
  }

  /** Passes requests to this application, also those that have waited. */
  void serve(Instance app) {
    target.complete(app);
    target = CompletableFuture.completedFuture(app);
  }

  /** Closes each connection without an answer. */
  void stop() {
    serve(null);
  }

  /** Keeps requests waiting. */
  void freeze() {
    target = new CompletableFuture<>();
  }

  private void forward(HttpExchange exchange) throws IOException {
    try (exchange) {
      String method = exchange.getRequestMethod();
      String path = exchange.getRequestURI().toString();
      if (!method.equals("GET")) {
        writes.add(method + " " + path);
      }
      Instance app = target.join();
      if (app != null) {
        String json = new String(exchange.getRequestBody().readAllBytes(), StandardCharsets.UTF_8);
        HttpResponse<String> answer = app.send(method, path, json);
        byte[] body = answer.body().getBytes(StandardCharsets.UTF_8);
        exchange
            .getResponseHeaders()
            .put("Content-Type", answer.headers().allValues("Content-Type"));
        exchange.sendResponseHeaders(answer.statusCode(), body.length);
        exchange.getResponseBody().write(body);
      }
    }
  }

  @Override
  public void close() {
    stop();
    server.stop(0);
    threads.shutdown();
  }
}
