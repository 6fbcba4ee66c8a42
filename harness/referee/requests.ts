/** Counts the requests for memory that one call makes of the layers below, and refuses the one it is told to. */
export class Requests {
  /** How many the current call has made. */
  made = 0;
  private refusals = 0;
  private failAt?: number;

  /** Whether any of them was answered with null, which entitles the call to fail. */
  get refused(): boolean {
    return this.refusals > 0;
  }

  begin(failAt?: number): void {
    this.made = 0;
    this.refusals = 0;
    this.failAt = failAt;
  }

  ask<T>(allocate: () => T | null): T | null {
    const result = ++this.made === this.failAt ? null : allocate();
    if (result === null) this.refusals++;
    return result;
  }

  /** Leaves one refused request out of the count. */
  pardon(): void {
    this.made--;
    this.refusals--;
  }
}
