package dev.larder.failures;

import dev.larder.Larder;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.util.regex.Pattern;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * Loads a copy of Larder that asks {@link Faults} at each allocation. So the engine needs no seams
 * for this, and an allocation that someone adds to it is covered at once.
 */
final class FailingClassLoader extends ClassLoader {
  private static final String PRODUCT =
      Larder.class.getProtectionDomain().getCodeSource().getLocation().toString();

  /** The JDK's methods that allocate as a rule, or may. */
  private static final Pattern ALLOCATING =
      Pattern.compile(
          "of|of[A-Z].*|copyOf.*|clone|valueOf|add|addAll|put|putIfAbsent|compute.*|iterator|values"
              + "|stream|toList|toArray|append|concat|formatted|execute|whenComplete|thenApply"
              + "|completedFuture|completeExceptionally");

  FailingClassLoader() {
    super(FailingClassLoader.class.getClassLoader());
  }

  @Override
  protected synchronized Class<?> loadClass(String name, boolean resolve)
      throws ClassNotFoundException {
    if (!name.startsWith("dev.larder.") || name.equals(Faults.class.getName())) {
      return super.loadClass(name, resolve);
    }
    Class<?> loaded = findLoadedClass(name);
    if (loaded != null) {
      return loaded;
    }
    URL file = getResource(name.replace('.', '/') + ".class");
    try (InputStream in = file.openStream()) {
      byte[] bytes = in.readAllBytes();
      if (file.toString().contains(PRODUCT)) {
        bytes = withFaults(name.substring(name.lastIndexOf('.') + 1), bytes);
      }
      return defineClass(name, bytes, 0, bytes.length);
    } catch (IOException e) {
      throw new ClassNotFoundException(name, e);
    }
  }

  private static byte[] withFaults(String className, byte[] bytes) {
    ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
    ClassVisitor visitor =
        new ClassVisitor(Opcodes.ASM9, writer) {
          @Override
          public MethodVisitor visitMethod(
              int access, String name, String descriptor, String signature, String[] thrown) {
            MethodVisitor method = super.visitMethod(access, name, descriptor, signature, thrown);
            // The JVM never retries a class whose initializer has failed.
            boolean initializes = name.equals("<clinit>") || name.endsWith("values");
            return initializes ? method : new Sites(method, className + "." + name);
          }
        };
    new ClassReader(bytes).accept(visitor, 0);
    return writer.toByteArray();
  }

  private static final class Sites extends MethodVisitor {
    private final String method;
    private int line;

    Sites(MethodVisitor next, String method) {
      super(Opcodes.ASM9, next);
      this.method = method;
    }

    @Override
    public void visitLineNumber(int line, Label start) {
      this.line = line;
      super.visitLineNumber(line, start);
    }

    @Override
    public void visitTypeInsn(int opcode, String type) {
      // After the instruction, since stack frames name a new object by its place.
      super.visitTypeInsn(opcode, type);
      if (opcode == Opcodes.NEW || opcode == Opcodes.ANEWARRAY) {
        ask("allocate");
      }
    }

    @Override
    public void visitIntInsn(int opcode, int operand) {
      super.visitIntInsn(opcode, operand);
      if (opcode == Opcodes.NEWARRAY) {
        ask("allocate");
      }
    }

    @Override
    public void visitInvokeDynamicInsn(String name, String type, Handle linker, Object... values) {
      // A lambda that captures nothing is made only once.
      if (!type.startsWith("()")) {
        ask("allocate");
      }
      super.visitInvokeDynamicInsn(name, type, linker, values);
    }

    @Override
    public void visitMethodInsn(int opcode, String owner, String name, String type, boolean face) {
      if (owner.endsWith("/StackReserve") && name.equals("check")) {
        ask("descend");
      } else if (!owner.matches("dev/larder/.*|java/lang/Boolean")
          && ALLOCATING.matcher(name).matches()) {
        ask("allocate");
      }
      super.visitMethodInsn(opcode, owner, name, type, face);
    }

    private void ask(String question) {
      super.visitLdcInsn(method + ":" + line);
      String faults = Faults.class.getName().replace('.', '/');
      super.visitMethodInsn(Opcodes.INVOKESTATIC, faults, question, "(Ljava/lang/String;)V", false);
    }
  }
}
