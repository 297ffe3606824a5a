package dev.larder.spring.internal.codec;

import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Constructor;
import java.lang.reflect.RecordComponent;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;
import org.springframework.asm.ClassReader;
import org.springframework.asm.ClassVisitor;
import org.springframework.asm.Handle;
import org.springframework.asm.Label;
import org.springframework.asm.MethodVisitor;
import org.springframework.asm.Opcodes;
import org.springframework.asm.SpringAsmInfo;
import org.springframework.asm.Type;

/**
 * Answers from a class file what reflection cannot. Where there is none to read, as in a native
 * image, each answer is the cautious one.
 */
final class Bytecode {

  private Bytecode() {}

  /** Whether a record's canonical constructor surely stores each argument just as it was given. */
  static boolean keepsArguments(Constructor<?> constructor) {
    String descriptor = Type.getConstructorDescriptor(constructor);
    return !finds(
        constructor.getDeclaringClass(),
        new ChangedArgument(constructor.getDeclaringClass().getRecordComponents()),
        (name, signature) -> name.equals("<init>") && signature.equals(descriptor));
  }

  /** Whether code that may compute a hash code uses a {@code Class}, whose own hash code varies. */
  static boolean mayHashAClass(Class<?> type) {
    Set<String> harmless = Set.of("equals", "toString", "<clinit>");
    return finds(type, new UseOfClass(), (name, signature) -> !harmless.contains(name));
  }

  private static boolean finds(Class<?> type, Search search, BiPredicate<String, String> methods) {
    String file = "/" + type.getName().replace('.', '/') + ".class";
    try (InputStream in = type.getResourceAsStream(file)) {
      if (in == null) {
        return true;
      }
      ClassVisitor visitor =
          new ClassVisitor(SpringAsmInfo.ASM_VERSION) {
            @Override
            public @Nullable MethodVisitor visitMethod(
                int access, String name, String descriptor, String generic, String[] thrown) {
              return methods.test(name, descriptor) ? search : null;
            }
          };
      new ClassReader(in).accept(visitor, ClassReader.SKIP_DEBUG);
      return search.found;
    } catch (IOException | IllegalArgumentException unreadable) {
      return true;
    }
  }

  private abstract static class Search extends MethodVisitor {

    boolean found;

    Search() {
      super(SpringAsmInfo.ASM_VERSION);
    }
  }

  /**
   * Finds an assignment to a parameter, a field that gets anything but its own parameter, or any
   * other use of a parameter whose elements could be changed in place.
   */
  private static final class ChangedArgument extends Search {

    private static final int NONE = -1;

    private final Map<String, Integer> slots = new HashMap<>();
    private final BitSet containers = new BitSet();
    private int firstLocal = 1;

    /** The slot that was loaded straight after {@code this}, with nothing else done since. */
    private int loaded = NONE;

    private boolean afterThis;

    ChangedArgument(RecordComponent[] components) {
      for (RecordComponent component : components) {
        slots.put(component.getName(), firstLocal);
        containers.set(firstLocal, isContainer(component.getType()));
        firstLocal += Type.getType(component.getType()).getSize();
      }
    }

    @Override
    public void visitVarInsn(int opcode, int slot) {
      boolean store = opcode >= Opcodes.ISTORE;
      found |= (store && slot < firstLocal) || (!afterThis && containers.get(slot));
      loaded = afterThis && !store ? slot : NONE;
      afterThis = slot == 0;
    }

    @Override
    public void visitIincInsn(int slot, int increment) {
      found |= slot < firstLocal;
    }

    @Override
    public void visitFieldInsn(int opcode, String owner, String name, String descriptor) {
      found |= opcode == Opcodes.PUTFIELD && !Objects.equals(slots.get(name), loaded);
      somethingElse();
    }

    @Override
    public void visitInsn(int opcode) {
      somethingElse();
    }

    @Override
    public void visitMethodInsn(int opcode, String owner, String name, String type, boolean face) {
      somethingElse();
    }

    @Override
    public void visitInvokeDynamicInsn(String name, String type, Handle link, Object... constants) {
      somethingElse();
    }

    @Override
    public void visitJumpInsn(int opcode, Label target) {
      somethingElse();
    }

    @Override
    public void visitLabel(Label label) {
      somethingElse();
    }

    private void somethingElse() {
      loaded = NONE;
      afterThis = false;
    }

    private static boolean isContainer(Class<?> type) {
      return type.isArray()
          || Collection.class.isAssignableFrom(type)
          || Map.class.isAssignableFrom(type);
    }
  }

  private static final class UseOfClass extends Search {

    @Override
    public void visitMethodInsn(int opcode, String owner, String name, String type, boolean face) {
      found |= name.equals("getClass") || name.equals("identityHashCode");
    }

    @Override
    public void visitLdcInsn(Object constant) {
      found |= constant instanceof Type;
    }
  }
}
