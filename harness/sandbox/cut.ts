/** At most `length` characters, ending in dots if some are left out. */
export const cut = (text: string, length: number): string =>
  text.length > length ? `${text.slice(0, length - 3)}...` : text;
