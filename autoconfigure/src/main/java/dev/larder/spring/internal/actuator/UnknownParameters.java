package dev.larder.spring.internal.actuator;

import dev.larder.spring.internal.settings.Spelling;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.EndpointId;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;
import org.springframework.boot.actuate.endpoint.OperationType;
import org.springframework.boot.actuate.endpoint.SecurityContext;
import org.springframework.boot.actuate.endpoint.invoke.OperationInvoker;
import org.springframework.boot.actuate.endpoint.invoke.OperationInvokerAdvisor;
import org.springframework.boot.actuate.endpoint.invoke.OperationParameter;
import org.springframework.boot.actuate.endpoint.invoke.OperationParameters;
import org.springframework.boot.actuate.endpoint.web.WebEndpointResponse;

/**
 * Names under {@code ignored} the parameters and fields of a request that its operation does not
 * have. Boot drops them before the operation runs, so only an advisor sees them. They are no error,
 * since clients and proxies add parameters of their own. But a slip of the hand must not turn an
 * evict into a clear.
 */
final class UnknownParameters implements OperationInvokerAdvisor {
  private static final Set<String> ENDPOINTS =
      Set.of(LarderEndpoint.ID, LarderEndpoint.SNAPSHOT_ID);
  private static final List<String> SELECTORS = List.of("key", "tag");
  private static final int MAX_NAMED = 20;

  @Override
  public OperationInvoker apply(
      EndpointId endpoint, OperationType type, OperationParameters all, OperationInvoker invoker) {
    if (!ENDPOINTS.contains(endpoint.toString())) {
      return invoker;
    }
    Set<String> known =
        all.stream()
            .filter(parameter -> parameter.getType() != SecurityContext.class)
            .map(OperationParameter::getName)
            .collect(Collectors.toSet());
    return context -> {
      List<String> unknown =
          context.getArguments().keySet().stream()
              .filter(name -> !known.contains(name))
              .sorted()
              .limit(MAX_NAMED)
              .map(EntryText::value)
              .toList();
      if (type == OperationType.DELETE
          && Collections.disjoint(SELECTORS, context.getArguments().keySet())) {
        for (String name : unknown) {
          Optional<String> meant = Spelling.closest(name, SELECTORS).filter(known::contains);
          if (meant.isPresent()) {
            return naming(
                unknown,
                LarderWebExtension.refusal(
                    Parameters.invalid("Nothing was removed. Did you mean " + meant.get() + "?")));
          }
        }
      }
      Object answer = invoker.invoke(context);
      return unknown.isEmpty() ? answer : naming(unknown, answer);
    };
  }

  private static @Nullable Object naming(List<String> unknown, @Nullable Object answer) {
    if (!(answer instanceof WebEndpointResponse<?> response
        && response.getBody() instanceof Map<?, ?> body)) {
      return answer;
    }
    Map<Object, Object> fields = new LinkedHashMap<>(Map.of("ignored", unknown));
    fields.putAll(body);
    return new WebEndpointResponse<>(OperationResponseBody.of(fields), response.getStatus());
  }
}
