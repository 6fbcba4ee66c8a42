/** Contents by relative path. */
export type Files = Map<string, string | Uint8Array>;

export const merged = (...maps: Iterable<readonly [string, string | Uint8Array]>[]): Files =>
  new Map(maps.flatMap((map) => [...map]));

export const under = (folder: string, files: Files): Files =>
  new Map([...files].map(([path, content]) => [`${folder}/${path}`, content]));
