/**
 * An entry and the rules that apply to one by itself: how it is found, weighed and given a TTL, and
 * when it expires. The cache's lock is here too, since the table needs it.
 */
@NullMarked
package dev.larder.internal.entry;

import org.jspecify.annotations.NullMarked;
