/**
 * Estimates the heap that a key and its value keep alive, for caches bounded by {@code max-memory}.
 * {@link dev.larder.internal.memory.MemoryEstimator} is the only way in.
 *
 * <h2>The problem</h2>
 *
 * <p>Java does not say how large an object is, so the estimate follows references from the value
 * and adds up what it finds. This runs on every write, which makes four things hard. A value can
 * hold millions of objects. It can refer to things that the whole application shares. Calling one
 * of its methods can run a query. And the JDK's own fields are closed to reflection.
 *
 * <h2>What one object holds</h2>
 *
 * <p>A {@code ClassShape} is worked out once for each class. It has the size of an instance, from
 * {@code ObjectSizes}, and a list of {@code Part}s, each of which reads some of what an instance
 * refers to.
 *
 * <ul>
 *   <li>The classes of applications and libraries are read field by field. None of their accessors
 *       is called, so nothing lazy is loaded.
 *   <li>The JDK's classes are read through their public methods. {@code JdkCollections} and {@code
 *       JdkValues} add the private nodes and arrays that each is known to keep.
 *   <li>A view, such as a {@code headMap}, keeps a whole collection alive. {@code JdkViews} looks
 *       for a way to that collection.
 *   <li>{@code Boundary} says what is shared, and so weighs nothing.
 * </ul>
 *
 * <p>An object that may hold more than these can see is never taken for empty: what can be seen
 * counts, and its class is named in a warning.
 *
 * <h2>Adding up</h2>
 *
 * <p>{@code HeapWalk} goes through the value level by level: the value, then all that it refers to,
 * and so on. Where a level has thousands of objects of one class, {@code Candidates} picks a few
 * hundred, favouring those that look large at a {@code Glance}. Each pick stands for those that
 * were passed over. A pick is measured with all that is beneath it, so a sampled row brings every
 * one of its columns. {@code SizeTree} multiplies the picks, and sees to it that what they share
 * counts once.
 *
 * <h2>Threads</h2>
 *
 * <p>Estimates share only the shapes, which are immutable. Another thread may change a collection
 * while it is being read. Its iterator then throws, and the elements read so far stand for the
 * rest.
 */
@NullMarked
package dev.larder.internal.memory;

import org.jspecify.annotations.NullMarked;
