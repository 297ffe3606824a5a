package dev.larder.spring.internal.actuator;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.crypto.Mac;
import javax.crypto.SecretKey;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * Names keys without giving them away: {@code #} and 16 hexadecimal digits. For use on one thread.
 *
 * <p>A fingerprint is the key's hash code and 32 bits of an HMAC of the key, each then masked by an
 * HMAC of the other, as in a Feistel cipher. With the salt the hash code can be read back, which
 * finds the key in a cache of any size without a scan. Without it, neither half says anything.
 */
final class Fingerprints {
  private static final String ALGORITHM = "HmacSHA256";
  private static final int SALT_BYTES = 32;
  private static final Pattern AT_THE_END = Pattern.compile("(?:^| )(#[0-9a-f]{16})\\z");

  // The first byte of each HMAC's input, which keeps its three uses apart.
  private static final byte KEY = 0;
  private static final byte HASH_MASK = 1;
  private static final byte DIGEST_MASK = 2;

  private final Mac mac;

  Fingerprints(SecretKey salt) {
    try {
      mac = Mac.getInstance(ALGORITHM);
      mac.init(salt);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("This JVM lacks " + ALGORITHM, e);
    }
  }

  /** The salt is secret and new at each start, so nobody can test a guess against a fingerprint. */
  static SecretKey newSalt() {
    byte[] bytes = new byte[SALT_BYTES];
    new SecureRandom().nextBytes(bytes);
    return new SecretKeySpec(bytes, ALGORITHM);
  }

  /** Returns the fingerprint that the text is, or that ends it as it does a cut key's, or null. */
  static @Nullable String in(String text) {
    Matcher found = AT_THE_END.matcher(text);
    return found.find() ? found.group(1) : null;
  }

  String of(Object key) {
    return of(key, EntryText.value(key));
  }

  /** As {@link #of(Object)}, for a caller who has the key's {@link EntryText#value} already. */
  String of(Object key, String text) {
    int hashCode = key.hashCode();
    String identity = key.getClass().getName() + " " + hashCode + " " + text;
    int digest = hmac(KEY, identity.getBytes(UTF_8));
    int left = hashCode ^ mask(HASH_MASK, digest);
    int right = digest ^ mask(DIGEST_MASK, left);
    return "#" + HexFormat.of().toHexDigits(left) + HexFormat.of().toHexDigits(right);
  }

  /** Returns the hash code of the fingerprint's key. A made-up fingerprint gives a random one. */
  int hashCodeIn(String fingerprint) {
    long bits = HexFormat.fromHexDigitsToLong(fingerprint.substring(1));
    int left = (int) (bits >>> Integer.SIZE);
    int digest = (int) bits ^ mask(DIGEST_MASK, left);
    return left ^ mask(HASH_MASK, digest);
  }

  private int mask(byte use, int half) {
    return hmac(use, ByteBuffer.allocate(Integer.BYTES).putInt(half).array());
  }

  private int hmac(byte use, byte[] input) {
    mac.update(use);
    return ByteBuffer.wrap(mac.doFinal(input)).getInt();
  }
}
