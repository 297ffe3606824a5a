package dev.larder.spring.manual;

import dev.larder.snapshot.Codec;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputFilter;
import java.io.ObjectOutputStream;
import org.springframework.core.ConfigurableObjectInputStream;
import org.springframework.stereotype.Component;

/** The manual's example of an application's own codec. */
@Component
class JavaCodec implements Codec {

  private static final ObjectInputFilter ALLOWED =
      ObjectInputFilter.Config.createFilter(
          "maxdepth=100;com.example.**;java.base/*;org.springframework.cache.interceptor.SimpleKey;!*");

  @Override
  public String name() {
    return "java";
  }

  @Override
  public String version() {
    return "1";
  }

  @Override
  public byte[] encode(Object object) throws IOException {
    var bytes = new ByteArrayOutputStream();
    try (var out = new ObjectOutputStream(bytes)) {
      out.writeObject(object);
    }
    return bytes.toByteArray();
  }

  @Override
  public Object decode(byte[] bytes) throws IOException, ClassNotFoundException {
    var source = new ByteArrayInputStream(bytes);
    try (var in = new ConfigurableObjectInputStream(source, getClass().getClassLoader())) {
      in.setObjectInputFilter(ALLOWED);
      return in.readObject();
    }
  }
}
