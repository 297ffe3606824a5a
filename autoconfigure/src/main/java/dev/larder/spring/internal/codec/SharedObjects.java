package dev.larder.spring.internal.codec;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.ReferenceResolver;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Numbers the objects of one graph, so that one that occurs twice is stored once. */
@SuppressWarnings("rawtypes") // Kryo's signatures
final class SharedObjects implements ReferenceResolver {

  /** Most graphs are small, and a scan spares their objects an identity hash. */
  private static final int SCANNED = 16;

  private final TypeTags tags;
  private List<@Nullable Object> objects = new ArrayList<>();
  private @Nullable IdentityHashMap<Object, Integer> laterIds;
  private boolean sawReference;

  SharedObjects(TypeTags tags) {
    this.tags = tags;
  }

  boolean sawReference() {
    return sawReference;
  }

  @Override
  public void setKryo(Kryo kryo) {}

  @Override
  public boolean useReferences(Class type) {
    return tags.typeOf(type).hasIdentity();
  }

  @Override
  public int getWrittenId(Object object) {
    for (int id = 0; id < objects.size(); id++) {
      if (objects.get(id) == object) {
        return id;
      }
    }
    return laterIds == null ? -1 : laterIds.getOrDefault(object, -1);
  }

  @Override
  public int addWrittenObject(Object object) {
    if (objects.size() < SCANNED) {
      objects.add(object);
      return objects.size() - 1;
    }
    if (laterIds == null) {
      laterIds = new IdentityHashMap<>();
    }
    int id = SCANNED + laterIds.size();
    laterIds.put(object, id);
    return id;
  }

  @Override
  public int nextReadId(Class type) {
    objects.add(null);
    return objects.size() - 1;
  }

  @Override
  public void setReadObject(int id, Object object) {
    objects.set(id, object);
  }

  @Override
  public Object getReadObject(Class type, int id) {
    if (id < 0 || id >= objects.size()) {
      throw Refusal.damaged("it refers to an object that it does not hold");
    }
    Object object = objects.get(id);
    if (object == null) {
      // A record or an immutable list exists only once its parts do. Kryo would put null here.
      throw Refusal.unsupported(type, "is immutable and contains itself", "Break the cycle");
    }
    sawReference = true;
    return object;
  }

  @Override
  public void reset() {
    if (objects.size() > SCANNED) {
      objects = new ArrayList<>();
    } else {
      objects.clear();
    }
    laterIds = null;
    sawReference = false;
  }
}
