package dev.larder.internal.journal;

import java.time.Duration;

/**
 * Where an entry came from, and when.
 *
 * @param age the time since the value was put or loaded, here or elsewhere
 * @param exact false if the value may be older, as a copy that does not bring its age along
 */
public record Arrival(Origin origin, Duration age, boolean exact) {}
