package dev.larder.spring.internal.annotation;

import java.lang.reflect.Method;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableBeanFactory;
import org.springframework.context.expression.BeanFactoryResolver;
import org.springframework.core.DefaultParameterNameDiscoverer;
import org.springframework.expression.ExpressionException;
import org.springframework.expression.spel.ExpressionState;
import org.springframework.expression.spel.SpelNode;
import org.springframework.expression.spel.ast.BeanReference;
import org.springframework.expression.spel.ast.CompoundExpression;
import org.springframework.expression.spel.ast.InlineList;
import org.springframework.expression.spel.ast.Operator;
import org.springframework.expression.spel.ast.PropertyOrFieldReference;
import org.springframework.expression.spel.ast.TypeReference;
import org.springframework.expression.spel.ast.VariableReference;
import org.springframework.expression.spel.standard.SpelExpressionParser;
import org.springframework.expression.spel.support.StandardEvaluationContext;
import org.springframework.expression.spel.support.StandardTypeLocator;
import org.springframework.util.ClassUtils;

/**
 * SpEL over a call's arguments, its result and beans. Beside {@code @CacheableEach} the result is
 * one element, which is also {@code #element}, and {@code #id} is one more argument after the last.
 */
public final class CallExpression {
  private final AnnotationSite site;
  private final SpelNode tree;
  private final Set<String> resultNames;

  /** The position of each argument, under each of its names. */
  private final Map<String, Integer> positions;

  /** Holds what all calls share, such as the members that SpEL has looked up. */
  private final StandardEvaluationContext shared;

  private final boolean usesResult;

  private CallExpression(
      AnnotationSite site,
      SpelNode tree,
      Set<String> resultNames,
      Map<String, Integer> positions,
      StandardEvaluationContext shared) {
    this.site = site;
    this.tree = tree;
    this.resultNames = resultNames;
    this.positions = positions;
    this.shared = shared;
    this.usesResult =
        nodesOf(tree)
            .anyMatch(
                node -> node instanceof VariableReference && resultNames.contains(nameOf(node)));
  }

  /** Throws an {@link IllegalArgumentException} for each mistake that shows without a call. */
  public static CallExpression parse(
      String text, AnnotationSite site, ConfigurableBeanFactory beans) {
    return parse(text, site, beans, Set.of());
  }

  /** As the other {@code parse}, for an expression whose root object has these properties. */
  public static CallExpression parse(
      String text, AnnotationSite site, ConfigurableBeanFactory beans, Set<String> root) {
    if (text.startsWith("#{")) {
      throw new IllegalArgumentException("Write the expression without #{ and }, as for a key.");
    } else if (text.isEmpty()) {
      throw new IllegalArgumentException("An expression is empty.");
    }
    StandardEvaluationContext shared = new StandardEvaluationContext();
    shared.setBeanResolver(new BeanFactoryResolver(beans));
    shared.setTypeLocator(new StandardTypeLocator(beans.getBeanClassLoader()));
    Set<String> resultNames = site.perElement() ? Set.of("result", "element") : Set.of("result");
    Map<String, Integer> positions = positionsOf(site);
    positions.keySet().removeAll(resultNames);
    try {
      SpelNode tree = new SpelExpressionParser().parseRaw(text).getAST();
      CallExpression expression = new CallExpression(site, tree, resultNames, positions, shared);
      nodesOf(tree).forEach(node -> expression.requireKnown(node, beans, !root.isEmpty()));
      requireNoBareWord(tree, root);
      return expression;
    } catch (ExpressionException e) {
      throw new IllegalArgumentException(
          e.getMessage() + ". It must be SpEL, in which text stands in single quotes.", e);
    }
  }

  public AnnotationSite site() {
    return site;
  }

  public boolean usesResult() {
    return usesResult;
  }

  /** Returns the position of each argument that the expression uses, by the name that it uses. */
  public Map<String, Integer> parameters() {
    Map<String, Integer> used = new HashMap<>(positions);
    used.keySet()
        .retainAll(
            nodesOf(tree)
                .filter(VariableReference.class::isInstance)
                .map(CallExpression::nameOf)
                .toList());
    return used;
  }

  /** Returns the items if this is an inline list, and else this alone. */
  public Stream<CallExpression> items() {
    return tree instanceof InlineList
        ? childrenOf(tree)
            .flatMap(item -> new CallExpression(site, item, resultNames, positions, shared).items())
        : Stream.of(this);
  }

  /** Tells whether the whole expression is one parameter, of this type or a subtype. */
  public boolean isParameterOf(Class<?> type) {
    Integer position = tree instanceof VariableReference ? positions.get(nameOf(tree)) : null;
    Class<?>[] declared = site.method().getParameterTypes();
    return position != null
        && position < declared.length
        && ClassUtils.isAssignable(type, declared[position]);
  }

  /** Evaluates the expression for one call. */
  public @Nullable Object evaluate(@Nullable Object[] arguments, @Nullable Object result) {
    return evaluate(null, arguments, result);
  }

  /** As the other {@code evaluate}, with a root object. */
  public @Nullable Object evaluate(
      @Nullable Object root, @Nullable Object[] arguments, @Nullable Object result) {
    StandardEvaluationContext context = new StandardEvaluationContext(root);
    shared.applyDelegatesTo(context);
    positions.forEach((name, position) -> context.setVariable(name, arguments[position]));
    resultNames.forEach(name -> context.setVariable(name, result));
    return tree.getValue(new ExpressionState(context));
  }

  private static Map<String, Integer> positionsOf(AnnotationSite site) {
    Map<String, Integer> positions = new HashMap<>();
    for (Method method : List.of(site.annotated(), site.method())) {
      @Nullable String[] names = new DefaultParameterNameDiscoverer().getParameterNames(method);
      for (int i = 0; i < method.getParameterCount(); i++) {
        positions.put("p" + i, i);
        positions.put("a" + i, i);
        // The last parameter of a suspending function, its continuation, has no name.
        if (names != null && i < names.length && names[i] != null) {
          positions.put(names[i], i);
        }
      }
    }
    if (site.perElement()) {
      positions.put("id", site.method().getParameterCount());
    }
    return positions;
  }

  /** SpEL takes an unknown variable for null, which would quietly give a wrong answer. */
  private void requireKnown(SpelNode node, ConfigurableBeanFactory beans, boolean hasRoot) {
    if (node instanceof VariableReference) {
      String name = nameOf(node);
      boolean builtIn = name.equals("this") || (hasRoot && name.equals("root"));
      if (!positions.containsKey(name) && !resultNames.contains(name) && !builtIn) {
        throw new IllegalArgumentException(
            "There is no #%s. Use %s, an argument's name, which needs the compiler's -parameters, or its position, as in #p0."
                .formatted(name, site.perElement() ? "#element, #id" : "#result"));
      }
    } else if (node instanceof BeanReference && !beans.containsBean(nameOf(node))) {
      throw new IllegalArgumentException("There is no bean " + nameOf(node) + ".");
    } else if (node instanceof TypeReference) {
      node.getValue(new ExpressionState(shared));
    }
  }

  /** SpEL would look for a bare word in the root object, which mostly there is not. */
  private static void requireNoBareWord(SpelNode node, Set<String> root) {
    if (node instanceof PropertyOrFieldReference word && !root.contains(word.getName())) {
      throw new IllegalArgumentException(
          "Write '%1$s' for the text, or #%1$s for an argument.".formatted(node.toStringAST()));
    } else if (node instanceof CompoundExpression) {
      requireNoBareWord(node.getChild(0), root);
    } else if (node instanceof Operator || node instanceof InlineList) {
      childrenOf(node).forEach(child -> requireNoBareWord(child, root));
    }
  }

  private static Stream<SpelNode> nodesOf(SpelNode node) {
    return Stream.concat(Stream.of(node), childrenOf(node).flatMap(CallExpression::nodesOf));
  }

  private static Stream<SpelNode> childrenOf(SpelNode node) {
    return IntStream.range(0, node.getChildCount()).mapToObj(node::getChild);
  }

  /** Takes off the sign before a variable or a bean, and any quotes. */
  private static String nameOf(SpelNode reference) {
    return reference.toStringAST().substring(1).replace("'", "");
  }
}
