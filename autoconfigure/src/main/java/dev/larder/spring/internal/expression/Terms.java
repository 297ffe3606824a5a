package dev.larder.spring.internal.expression;

import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;
import org.springframework.expression.spel.ExpressionState;
import org.springframework.expression.spel.SpelNode;
import org.springframework.expression.spel.ast.CompoundExpression;
import org.springframework.expression.spel.ast.Elvis;
import org.springframework.expression.spel.ast.Indexer;
import org.springframework.expression.spel.ast.InlineList;
import org.springframework.expression.spel.ast.IntLiteral;
import org.springframework.expression.spel.ast.Literal;
import org.springframework.expression.spel.ast.MethodReference;
import org.springframework.expression.spel.ast.OpAnd;
import org.springframework.expression.spel.ast.OpEQ;
import org.springframework.expression.spel.ast.OpGE;
import org.springframework.expression.spel.ast.OpGT;
import org.springframework.expression.spel.ast.OpLE;
import org.springframework.expression.spel.ast.OpLT;
import org.springframework.expression.spel.ast.OpMinus;
import org.springframework.expression.spel.ast.OpNE;
import org.springframework.expression.spel.ast.OpOr;
import org.springframework.expression.spel.ast.OpPlus;
import org.springframework.expression.spel.ast.OperatorNot;
import org.springframework.expression.spel.ast.PropertyOrFieldReference;
import org.springframework.expression.spel.ast.StringLiteral;
import org.springframework.expression.spel.ast.Ternary;
import org.springframework.expression.spel.ast.VariableReference;
import org.springframework.expression.spel.standard.SpelExpressionParser;
import org.springframework.expression.spel.support.StandardEvaluationContext;

/** Turns the tree that SpEL's parser gives into {@link Term}s for one method. */
public final class Terms {
  private static final String ROOT = "#root";

  private final Variables variables;

  /**
   * Prepares to read the expressions on a method.
   *
   * @param method the method as it is called, which may be an interface's
   */
  public Terms(Method method, Class<?> targetClass) {
    this(method, targetClass, Map.of());
  }

  /** As the other constructor, with further variables at these positions after the arguments. */
  public Terms(Method method, Class<?> targetClass, Map<String, Integer> further) {
    this.variables = new Variables(method, targetClass, further);
  }

  /**
   * Reads an expression that is evaluated before the method runs.
   *
   * @throws NeedsSpelException naming the first part that only SpEL understands
   * @throws org.springframework.expression.ParseException if it is not SpEL at all
   */
  public Term read(String expression) {
    return term(new SpelExpressionParser().parseRaw(expression).getAST());
  }

  /** As {@link #read}, for a condition, where Spring takes null for false. */
  public Term readCondition(String expression) {
    Term term = read(expression);
    return (target, args) -> {
      Object value = term.value(target, args);
      return value == null ? false : value;
    };
  }

  private Term term(SpelNode node) {
    if (isConstant(node)) {
      Object constant = constant(node);
      return (target, args) -> constant;
    } else if (node instanceof VariableReference) {
      return known(variables.parameter(node.toStringAST().substring(1)), node);
    } else if (node instanceof PropertyOrFieldReference property) {
      return known(variables.rootProperty(property.getName()), node);
    } else if (node instanceof CompoundExpression) {
      return path(node);
    } else if (node instanceof InlineList) {
      return list(node);
    } else if (node instanceof OpPlus && node.getChildCount() == 2) {
      return plus(node);
    } else if (node instanceof Ternary) {
      Term test = term(node.getChild(0));
      Term then = term(node.getChild(1));
      Term otherwise = term(node.getChild(2));
      return (target, args) -> (test.isTrue(target, args) ? then : otherwise).value(target, args);
    } else if (node instanceof Elvis) {
      return elvis(term(node.getChild(0)), term(node.getChild(1)));
    }
    return test(node);
  }

  private Term test(SpelNode node) {
    if (node instanceof OperatorNot) {
      Term operand = term(node.getChild(0));
      return (target, args) -> !operand.isTrue(target, args);
    } else if (node instanceof OpAnd || node instanceof OpOr) {
      Term left = term(node.getChild(0));
      Term right = term(node.getChild(1));
      return node instanceof OpAnd
          ? (target, args) -> left.isTrue(target, args) && right.isTrue(target, args)
          : (target, args) -> left.isTrue(target, args) || right.isTrue(target, args);
    } else if (node instanceof OpEQ || node instanceof OpNE) {
      Term left = term(node.getChild(0));
      Term right = term(node.getChild(1));
      boolean wanted = node instanceof OpEQ;
      return (target, args) ->
          Comparisons.equal(left.value(target, args), right.value(target, args)) == wanted;
    } else if (node instanceof OpLT) {
      return order(node, sign -> sign < 0);
    } else if (node instanceof OpLE) {
      return order(node, sign -> sign <= 0);
    } else if (node instanceof OpGT) {
      return order(node, sign -> sign > 0);
    } else if (node instanceof OpGE) {
      return order(node, sign -> sign >= 0);
    }
    throw unknown(node);
  }

  private Term order(SpelNode node, IntPredicate wanted) {
    Term left = term(node.getChild(0));
    Term right = term(node.getChild(1));
    return (target, args) ->
        wanted.test(Comparisons.compare(left.value(target, args), right.value(target, args)));
  }

  /** Reads a chain such as {@code #order.lines[0]?.sku.trim()}. */
  private Term path(SpelNode node) {
    boolean fromRoot =
        node.getChild(0).toStringAST().equals(ROOT)
            && node.getChild(1) instanceof PropertyOrFieldReference;
    int first = fromRoot ? 1 : 0;
    Term path = term(node.getChild(first));
    for (int i = first + 1; i < node.getChildCount(); i++) {
      path = step(path, node.getChild(i));
    }
    return path;
  }

  private static Term step(Term owner, SpelNode node) {
    if (node instanceof PropertyOrFieldReference property) {
      return MemberTerm.property(owner, property.getName(), property.isNullSafe());
    } else if (node instanceof MethodReference call && call.getChildCount() == 0) {
      return MemberTerm.method(owner, call.getName(), call.isNullSafe());
    } else if (node instanceof Indexer
        && node.getChild(0) instanceof IntLiteral literal
        && constant(literal) instanceof Integer index) {
      return (target, args) -> element(owner.value(target, args), index);
    }
    throw unknown(node);
  }

  private static @Nullable Object element(@Nullable Object container, int index) {
    if (container instanceof Object[] array && index < array.length) {
      return array[index];
    } else if (container instanceof List<?> list && index < list.size()) {
      return list.get(index);
    }
    throw NeedsSpelException.FOR_THESE_VALUES;
  }

  private Term list(SpelNode node) {
    Term[] elements = new Term[node.getChildCount()];
    for (int i = 0; i < elements.length; i++) {
      elements[i] = term(node.getChild(i));
    }
    return (target, args) -> {
      List<@Nullable Object> list = new ArrayList<>(elements.length);
      for (Term element : elements) {
        list.add(element.value(target, args));
      }
      return list;
    };
  }

  /** Takes {@code a + ':' + b} in one step, which saves making the text of {@code a + ':'}. */
  private Term plus(SpelNode node) {
    SpelNode left = node.getChild(0);
    if (left instanceof OpPlus
        && left.getChildCount() == 2
        && left.getChild(1) instanceof StringLiteral literal
        && constant(literal) instanceof String separator) {
      return Plus.joining(operand(left.getChild(0)), separator, operand(node.getChild(1)));
    }
    return Plus.of(operand(left), operand(node.getChild(1)));
  }

  private Term operand(SpelNode node) {
    return node instanceof VariableReference ? term(node) : Plus.refusingContainers(term(node));
  }

  private static Term elvis(Term first, Term fallback) {
    return (target, args) -> {
      Object value = first.value(target, args);
      if (value instanceof Optional) {
        // Spring 7 looks inside, and Spring 6 does not.
        throw NeedsSpelException.FOR_THESE_VALUES;
      }
      return value == null || "".equals(value) ? fallback.value(target, args) : value;
    };
  }

  private static boolean isConstant(SpelNode node) {
    return node instanceof Literal
        || (node instanceof InlineList list && list.isConstant())
        || (node instanceof OpMinus minus && minus.isNegativeNumberLiteral());
  }

  private static @Nullable Object constant(SpelNode node) {
    return node.getValue(new ExpressionState(new StandardEvaluationContext()));
  }

  private static Term known(@Nullable Term term, SpelNode node) {
    if (term == null) {
      throw unknown(node);
    }
    return term;
  }

  private static NeedsSpelException unknown(SpelNode node) {
    return new NeedsSpelException(node.toStringAST());
  }
}
