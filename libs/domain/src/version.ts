/**
 * The version of the projection logic. Raise it when a release accepts an event that the previous one would
 * misread, or computes different rows from the same log. The last release has version 2.
 */
export const PROJECTOR_VERSION = 2;
