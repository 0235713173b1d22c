package dev.millrace.transforms.internal.session;

import java.time.Instant;

/**
 * A session, as far as its events have been seen.
 *
 * @param end its last event
 * @param extendedAt the event from which the timeout runs
 */
record Session(Instant start, Instant end, Instant extendedAt, long events, long actions) {}
