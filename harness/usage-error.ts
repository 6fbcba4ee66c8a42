/** A mistake in what a person typed or saved. Its message says what to do; it needs no stack trace. */
export class UsageError extends Error {
  override name = 'UsageError';
}
