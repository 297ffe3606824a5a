package dev.larder.internal.memory;

import org.openjdk.jol.info.GraphStats;

/** Measures objects exactly. */
public final class Jol {

  static {
    // The first lets JOL into records. It measures well enough without attaching, which is slow.
    System.setProperty("jol.magicFieldOffset", "true");
    System.setProperty("jol.skipDynamicAttach", "true");
    System.setProperty("jol.skipHotspotSAAttach", "true");
  }

  private Jol() {}

  /** Returns the bytes of these objects and of all that they refer to. */
  public static long bytes(Object... roots) {
    return GraphStats.parseInstance(roots).totalSize();
  }
}
