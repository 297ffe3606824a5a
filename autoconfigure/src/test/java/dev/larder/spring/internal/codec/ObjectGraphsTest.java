package dev.larder.spring.internal.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.larder.snapshot.Codec;
import java.io.ObjectInputStream;
import java.io.Serializable;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.aop.framework.ProxyFactory;

class ObjectGraphsTest {

  private final Codec codec = Samples.codec();

  static class Node {
    final Object lock = new Object();
    final Set<Node> children = new HashSet<>();
    Node parent;
    String name;

    Node child(String childName) {
      Node child = new Node();
      child.name = childName;
      child.parent = this;
      children.add(child);
      return child;
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Node that && Objects.equals(name, that.name);
    }

    @Override
    public int hashCode() {
      return Objects.hashCode(name);
    }
  }

  static final class Member {
    final Set<Member> club = new HashSet<>();
    List<String> names = List.of("a");

    @Override
    public boolean equals(Object other) {
      return other instanceof Member that && Objects.equals(names, that.names);
    }

    @Override
    public int hashCode() {
      return Objects.hashCode(names);
    }
  }

  record Holder(List<Object> items) {}

  static final class WithScratch {
    final transient List<String> scratch = new ArrayList<>();
    transient String password;
    String name;
  }

  static final class FinalTransient {
    final transient String derived;

    FinalTransient(String derived) {
      this.derived = derived;
    }
  }

  static final class SelfSerializing implements Serializable {
    transient String state;

    private void readObject(ObjectInputStream in) {
      state = "rebuilt";
    }
  }

  static final class Singleton {
    static final Singleton INSTANCE = new Singleton();

    private Object readResolve() {
      return INSTANCE;
    }
  }

  static final class Tags extends ArrayList<String> {}

  final class Inner {
    Codec outer() {
      return codec;
    }
  }

  @Test
  void anObjectHeldTwiceComesBackAsOne() throws Exception {
    List<Node> nodes = Stream.generate(Node::new).limit(40).toList();

    List<List<Node>> restored = copy(List.of(nodes, new ArrayList<>(nodes)));

    for (int i = 0; i < nodes.size(); i++) {
      assertThat(restored.get(0).get(i)).isSameAs(restored.get(1).get(i));
    }
    assertThat(restored.get(0).get(38)).isNotSameAs(restored.get(0).get(39));
  }

  @Test
  void parentAndChildKeepPointingAtEachOther() throws Exception {
    Node child = copy(new Node().child("a"));

    assertThat(child.parent.children).singleElement().isSameAs(child);
    assertThat(child.parent.children.contains(child)).isTrue();
    assertThat(child.lock).isNotNull().isNotSameAs(child.parent.lock);
  }

  @Test
  void aCycleThatWouldMisfileAnElementIsRefused() {
    Member member = new Member();
    member.club.add(member);

    assertThatThrownBy(() -> copy(member)).hasMessageContaining("Member cannot be put back");
  }

  @Test
  void aRecordThatContainsItselfIsRefusedAndNotGivenNull() {
    Holder holder = new Holder(new ArrayList<>());
    holder.items().add(holder);

    assertThatThrownBy(() -> copy(holder)).hasMessageContaining("Holder is immutable and contains");
  }

  @Test
  void transientFieldsAreNotStoredAndStartAsInANewObject() throws Exception {
    WithScratch original = new WithScratch();
    original.scratch.add("note");
    original.password = "secret";
    original.name = "kept";

    WithScratch restored = copy(original);

    assertThat(restored.name).isEqualTo("kept");
    assertThat(restored.scratch).isEmpty();
    assertThat(restored.password).isNull();
  }

  @Test
  void readResolveKeepsASingletonSingle() throws Exception {
    assertThat(copy(List.of(Singleton.INSTANCE, Singleton.INSTANCE)))
        .allMatch(restored -> restored == Singleton.INSTANCE);
  }

  static Stream<Arguments> unstorable() {
    Supplier<String> lambda = () -> "";
    Object jdkProxy =
        Proxy.newProxyInstance(
            Node.class.getClassLoader(), new Class<?>[] {Runnable.class}, (p, m, a) -> "proxy");
    return Stream.of(
        Arguments.of(lambda, "is a lambda"),
        Arguments.of(new TreeSet<>(Comparator.comparing(String::length)), "is a lambda"),
        Arguments.of(new Node() {}, "anonymous class"),
        Arguments.of(new ObjectGraphsTest().new Inner(), "Inner is an inner class. Make it static"),
        Arguments.of(jdkProxy, "is a proxy"),
        Arguments.of(new ProxyFactory(new Node()).getProxy(), "is a proxy"),
        Arguments.of(new Tags(), "Tags inherits fields from java.util.ArrayList"),
        Arguments.of(new FinalTransient("x"), "final transient field that would stay empty"),
        Arguments.of(new SelfSerializing(), "by Java serialization"),
        Arguments.of(new IdentityHashMap<>(), "IdentityHashMap is not one of the JDK's value"),
        Arguments.of(Thread.currentThread(), "Thread is not one of the JDK's value types"),
        Arguments.of(new ProcessBuilder(), "ProcessBuilder is not one of the JDK's value types"),
        Arguments.of(String.class, "Class is stored only for the classes of allowed packages"));
  }

  @ParameterizedTest(name = "{1}")
  @MethodSource("unstorable")
  void whatCouldNotComeBackWholeIsRefusedOnWriting(Object part, String reason) throws Exception {
    assertThatThrownBy(() -> codec.encode(new Holder(List.of(part))))
        .isInstanceOf(Refusal.class)
        .hasMessageContaining(reason);
    assertThat(copy(Samples.ORDER)).isEqualTo(Samples.ORDER);
  }

  @SuppressWarnings("unchecked")
  private <T> T copy(T object) throws Exception {
    return (T) codec.decode(codec.encode(object));
  }
}
