const KEPT_AT_EACH_END = 1000;

/** What a submission printed. However much that is, only the start and the end are kept. */
export class Prints {
  private head = '';
  private tail = '';
  private total = 0;

  add(text: string): void {
    this.total += text.length;
    const room = KEPT_AT_EACH_END - this.head.length;
    this.head += text.slice(0, room);
    if (text.length > room) this.tail = (this.tail + text.slice(room)).slice(-KEPT_AT_EACH_END);
  }

  toString(): string {
    const omitted = this.total - this.head.length - this.tail.length;
    const gap = omitted > 0 ? `\n[... too much output: ${omitted} characters left out ...]\n` : '';
    return this.head + gap + this.tail;
  }
}
