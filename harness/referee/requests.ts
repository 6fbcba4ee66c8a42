/** Counts the requests for memory that one call makes of the layers below, and refuses the one it is told to. */
export class Requests {
  /** How many the current call has made. */
  made = 0;
  /** Whether any of them was answered with null, which entitles the call to fail. */
  refused = false;
  private failAt?: number;

  begin(failAt?: number): void {
    this.made = 0;
    this.refused = false;
    this.failAt = failAt;
  }

  ask<T>(allocate: () => T | null): T | null {
    const result = ++this.made === this.failAt ? null : allocate();
    this.refused ||= result === null;
    return result;
  }
}
