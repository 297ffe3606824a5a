package dev.larder.sample;

import java.time.Instant;

/** What a book costs, and when the supplier said so. */
record Price(long book, int cents, Instant quotedAt) {}
