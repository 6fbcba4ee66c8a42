/**
 * Records in the browser's local storage. A key is `kmemlab <the site's path> <name>`, and its value is JSON
 * with a `formatVersion`. The path keeps apart the courses of one host.
 */
const FORMAT_VERSION = 1;

export class Store {
  private readonly prefix = `kmemlab ${location.pathname.replace(/index\.html$/, '')} `;

  private stored(name: string): { formatVersion?: number } | undefined {
    try {
      return (JSON.parse(localStorage.getItem(this.prefix + name) ?? 'null') as object | null) ?? undefined;
    } catch {
      return undefined;
    }
  }

  /** Written by a later version of the site, in a form that this one must neither read nor replace. */
  isNewer(name: string): boolean {
    return (this.stored(name)?.formatVersion ?? 0) > FORMAT_VERSION;
  }

  get<Record>(name: string): Record | undefined {
    const record = this.stored(name);
    return record?.formatVersion === FORMAT_VERSION ? (record as Record) : undefined;
  }

  /** False if it was not stored. Without a record it removes the name. */
  set(name: string, record?: object): boolean {
    if (this.isNewer(name)) return false;
    try {
      if (record)
        localStorage.setItem(
          this.prefix + name,
          JSON.stringify({ formatVersion: FORMAT_VERSION, ...record }),
        );
      else localStorage.removeItem(this.prefix + name);
      return true;
    } catch {
      return false;
    }
  }

  get names(): string[] {
    try {
      return Object.keys(localStorage).flatMap((key) =>
        key.startsWith(this.prefix) ? key.slice(this.prefix.length) : [],
      );
    } catch {
      return [];
    }
  }
}
